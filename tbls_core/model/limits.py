"""The largest values accepted, set well above real use."""

from dataclasses import dataclass

from tbls_core.model.errors import InstanceError

MAX_AGENTS = 1_000_000  # on one side
MAX_PAIRS = 20_000_000  # expected in a generated instance
MAX_CAPACITY = 1_000_000
MAX_ITERATIONS = 1_000_000_000
MAX_SECONDS = 1_000_000
MAX_SEED = 2**53 - 1  # the largest whole number that JSON and a browser hold exactly
MAX_NESTING = 20  # levels of YAML
MAX_FAULTS = 10_000  # in a file's lists, after which the rest are not checked
MAX_CONFIGURATIONS = 10_000  # in one comparison
MAX_CONTENDERS = 100  # algorithms times the combinations of their settings
MAX_RUNS = 2_000_000

MEGABYTE = 2**20


@dataclass(frozen=True)
class ReadLimits:
    """The largest input that one reading of files accepts. ``remedy`` is the last sentence of each refusal."""

    megabytes: int = 1000  # of all the files together
    unpacked_megabytes: int = 1000  # of a workbook
    values: int = 100_000_000  # names, numbers or cells in one file
    agents: int = MAX_AGENTS
    pairs: int = 25_000_000  # enough for whatever the generator makes; also the values that YAML aliases stand for
    remedy: str = "Use a smaller instance."

    @property
    def saved_megabytes(self) -> int:
        """The limit for a saved allocation, which holds its files in Base64, earlier files, and their data."""
        return 4 * self.megabytes

    @property
    def part_bytes(self) -> int:
        """The limit for one part of a saved allocation, once it is unpacked."""
        return 3 * self.unpacked_megabytes * MEGABYTE


LIBRARY_LIMITS = ReadLimits()


def too_large(what: str, limit: int, unit: str, limits: ReadLimits) -> InstanceError:
    """Return the error for input that is over a limit. ``what`` begins the message, as in "One side has"."""
    return InstanceError(f"{what} more than {limit:,} {unit}, which is the limit. {limits.remedy}")


def too_many_agents(limits: ReadLimits) -> InstanceError:
    return too_large("One side has", limits.agents, "agents", limits)


def too_many_pairs(limits: ReadLimits) -> InstanceError:
    return too_large("One side lists", limits.pairs, "pairs", limits)
