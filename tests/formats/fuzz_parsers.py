"""Coverage-guided fuzzing of one parser, for ten minutes. It needs atheris.

    python -m tests.formats.fuzz_parsers TARGET FOLDER [libFuzzer's flags]

FOLDER gets the corpus and any failing input. Keep that in tests/cases/fuzzed/TARGET.
"""

import sys
import warnings
from pathlib import Path

import atheris


def main(target, folder, *flags):
    warnings.simplefilter("ignore")
    untraced = [
        f"nrdp_ref.{part}" for part in ("simplex", "linalg", "integer", "floating", "auditing", "explaining")
    ]
    with atheris.instrument_imports(include=["nrdp_ref"], exclude=untraced):
        from tests.formats.parser_targets import TARGETS, seeds

        (corpus := Path(folder, target)).mkdir(parents=True, exist_ok=True)
        for k, seed in enumerate(seeds(target)):
            (corpus / f"seed-{k}").write_bytes(seed)
            # This also imports, under the tracer, the readers that load on first use.
            TARGETS[target](seed)
    defaults = ["-max_total_time=600", "-timeout=5", "-max_len=3000", f"-artifact_prefix={corpus}-"]
    atheris.Setup([sys.argv[0], str(corpus), *defaults, *flags], TARGETS[target])
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
