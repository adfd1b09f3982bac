"""The model of the block in smooth.toml."""


def model(samples: list[int]) -> list[int]:
    x = [0, 0, *samples]
    return [(x[n] + 2 * x[n + 1] + x[n + 2]) >> 2 for n in range(len(samples))]
