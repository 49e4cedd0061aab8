"""pyrecover certify"""

from argparse import ArgumentParser, Namespace
from itertools import islice
from pathlib import Path

from ..batch.certifying import certified
from ..batch.files import write_whole
from ..errors import InputError, printable
from ..formats.stored import read_results
from ..solving.options import DEFAULT_TIMEOUT, Options

EXAMPLES = """\
  pyrecover solve instances/criss-cross.json --format json | pyrecover certify - -o proof
  pyrecover certify result.json -o proof --overwrite"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("result", metavar="RESULT", help="one saved result, or - for standard input")
    parser.add_argument("-o", "--output", metavar="FOLDER", type=Path, required=True, help="for the three files")
    parser.add_argument("--overwrite", action="store_true", help="replace those files if they exist")
    parser.add_argument(
        "--timeout", dest="seconds", type=float, default=DEFAULT_TIMEOUT, help="to look for two models (default: 60)"
    )


def run(arguments: Namespace) -> int:
    results, folder = list(islice(read_results(arguments.result), 2)), arguments.output
    if len(results) != 1:
        raise InputError(f"{arguments.result} holds {'several results' if results else 'no result'}; give one")
    files = certified(results[0], Options(timeout=arguments.seconds).timeout)
    for path in (folder / name for name in files if (folder / name).exists() and not arguments.overwrite):
        raise InputError(f"{path} exists; replace it with --overwrite")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder}: {error.strerror}") from None
    for name, text in files.items():
        write_whole(folder / name, [text.encode()], overwrite=True)
    print(printable(f"Wrote {', '.join(files)} in {folder}. To check the proof there: python check.py"))
    return 0
