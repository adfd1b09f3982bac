import json
import subprocess

import pytest


class Command:
    """The `bittrue` on the path, in an empty folder."""

    def run(self, *words):
        return subprocess.run(["bittrue", *map(str, words)], capture_output=True, text=True, check=False)

    def json(self, *words):
        ran = self.run(*words, "--json")
        assert ran.returncode == 0, ran.stderr
        return json.loads(ran.stdout)

    def refuses(self, cause, *words):
        ran = self.run(*words)
        assert ran.returncode == 2 and cause in ran.stderr, ran.stderr


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Command()
