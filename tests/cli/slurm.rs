//! `--slurm` with mock Slurm commands, for what the single node of `.ci/check-slurm` cannot test.

use crate::TestDir;

const SWEEP: &str = "bler -k 40 --ebn0 1 --blocks 320";

/// A mock that runs its tasks immediately, unless they go to another cluster. Its MaxArraySize is 4.
const SBATCH: &str = r#"#!/bin/sh
cat > script
case "$*" in *--clusters*) echo "sbatch $*" >> calls; echo "7;far"; exit;; esac
indices=$(echo "$*" | sed 's/.*--array=\([^% ]*\).*/\1/' | tr , '\n' | sed '/-/!s/.*/&-&/; s/-/ /' | xargs -L1 seq)
for index in $indices; do
  [ "$index" -lt 4 ] || { echo "sbatch: error: Batch job submission failed: Invalid job array specification" >&2; exit 1; }
done
echo "sbatch $*" >> calls
for index in $indices; do SLURM_CPUS_ON_NODE=1 SLURM_ARRAY_TASK_ID=$index sh script >/dev/null 2>&1; done
echo 7
"#;
const SQUEUE: &str = "#!/bin/sh\ncase \"$*\" in *--clusters=far*) printf 'CLUSTER: far\\nPENDING (Priority)\\n';; esac";
const SCANCEL: &str = "#!/bin/sh\necho \"scancel $*\" >> calls";

fn cluster() -> TestDir {
    let dir = TestDir::new();
    dir.write("sbatch", SBATCH).write("squeue", SQUEUE).write("scancel", SCANCEL);
    dir.sh("chmod +x sbatch squeue scancel").exits(0);
    dir
}

#[test]
fn shards_beyond_max_array_size_are_split_into_arrays_that_keep_the_throttle() {
    for (option, throttle) in
        [("", " "), ("--sbatch=--array=%2", "%2 "), ("--sbatch=-a --sbatch=1-7%2", "%2 ")]
    {
        let dir = cluster();
        let result =
            dir.sh(&format!("PATH=.:$PATH bittrue {SWEEP} --json --slurm 7 {option}")).json(0);
        assert_eq!(result, dir.json(SWEEP));
        let calls = dir.read("calls");
        let arrays = calls
            .lines()
            .map(|line| line.split_once("--array=").unwrap().1.split_once("--output").unwrap().0);
        assert_eq!(Vec::from_iter(arrays), ["1-3", "1-3", "1"].map(|it| format!("{it}{throttle}")));
    }
}

#[test]
fn a_job_on_another_cluster_is_submitted_once_awaited_and_cancelled() {
    let dir = cluster();
    let line = format!("PATH=.:\"$PATH\" bittrue {SWEEP} --slurm 2 --sbatch=--clusters=near,far");
    // The second command finds the tasks of the first, which was killed.
    dir.interrupt(&line, "1 pending", "KILL");
    dir.interrupt(&line, "1 pending", "INT").exits(130);
    let calls = dir.read("calls");
    assert!(calls.matches("sbatch").count() == 1 && calls.ends_with("--clusters=far\n"), "{calls}");
}
