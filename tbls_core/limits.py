"""The largest values accepted, set well above real use."""

MAX_AGENTS = 1_000_000  # on one side of a generated instance
MAX_PAIRS = 20_000_000  # expected in a generated instance; also the values that YAML aliases may stand for
MAX_CAPACITY = 1_000_000
MAX_ITERATIONS = 1_000_000_000
MAX_SECONDS = 1_000_000
MAX_SEED = 2**53 - 1  # the largest whole number that JSON and a browser hold exactly
MAX_NESTING = 20  # levels of YAML
MAX_UNPACKED_BYTES = 1_000_000_000  # of a workbook
MAX_CONFIGURATIONS = 10_000  # in one comparison
MAX_CONTENDERS = 100  # algorithms times the combinations of their settings
MAX_RUNS = 2_000_000
