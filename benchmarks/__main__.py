"""Every table in turn, each in a process of its own, and then the targets that were missed."""

import subprocess
import sys

TABLES = (
    "speed",
    "first_result",
    "scaling",
    "tenfold",
    "loading",
    "pages",
    "playback",
    "moments",
    "quality",
    "best",
    "rules",
    "general",
    "decisions",
    "committee",
    "sequences",
    "classroom",
    "research",
)


def main() -> None:
    misses = []
    for name in TABLES:
        print(f"## {name}\n", flush=True)
        missed = []
        with subprocess.Popen([sys.executable, "-m", f"benchmarks.{name}"], stdout=subprocess.PIPE, text=True) as table:
            for line in table.stdout or ():
                print(line, end="", flush=True)
                if "MISSED" in line:
                    missed.append(f"{name}: {line.strip()}")
        if table.returncode and not missed:
            missed.append(f"{name}: failed with the status {table.returncode}")
        misses += missed
    print("## Missed\n", *misses or ["None."], sep="\n")
    sys.exit(bool(misses))


if __name__ == "__main__":
    main()
