"""The arguments that `ipm solve` and `ipm explain` share, and their checks."""

import argparse
import os
from collections.abc import Callable, Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from ipm.arithmetic.text import parse_real
from ipm.cli.methods import chosen_method
from ipm.formats import read_model
from ipm.methods import METHODS, Method, configure
from ipm.methods.stopping import STOP_RULES
from ipm.options import BACKENDS, FORMS, STARTS, Options
from ipm.problem import LinearProgram

Adder = Callable[..., object]  # adds a command's own arguments to a group

_METHOD_SETTINGS = {
    "sigma": (float, "centring parameter"),
    "r": (float, "fraction of the way to the boundary that a step goes"),
    "gamma": (float, "width of the wide neighbourhood"),
    "correctors": (int, "most centrality correctors in an iteration"),
    "t_factor": (float, "growth of the barrier weight"),
}


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [options] model"
    add = parser.add_argument
    add("model", type=Path, help="an MPS or .lp file, which may be compressed, or a study's .npz")
    add("--max-bytes", type=int, metavar="N", help="replace the limit on decompressed size")


def read_problem(args: argparse.Namespace) -> LinearProgram:
    """The model, or the LP in one of a study's instance files."""
    if args.model.suffix != ".npz":
        return read_model(args.model, max_bytes=args.max_bytes)
    from ipm.study.store.instances import read_instance

    return read_instance(args.model).explicit().lp


def add_method(parser: argparse.ArgumentParser) -> Adder:
    switch = argparse.BooleanOptionalAction
    add = parser.add_argument_group("method").add_argument
    names = ", ".join(METHODS)
    add("-a", "--algorithm", default="auto", metavar="NAME", help=names)
    add("-cd", "--config-dir", metavar="DIR", help="a folder with methods of your own")
    add("--set", action="append", default=[], metavar="FIELD=X", help="any field of any part")
    add("--start", metavar="NAME", help=", ".join(STARTS))
    add("--big-m", type=float, metavar="X", help="the first M that --start big_m tries")
    for name, (kind, meaning) in _METHOD_SETTINGS.items():
        add(f"--{name.replace('_', '-')}", type=kind, metavar="X", help=meaning)
    add("--presolve", action=switch, help="simplify the LP first")
    add("--scale", action=switch, help="scale rows and columns")
    add("--keep-round-off", action="store_true", help="keep entries such as 1e-17 in the matrix")
    add("--threads", type=int, metavar="N", help="cores for large factorisations (default 1)")
    add("--backend", metavar="NAME", help=", ".join(BACKENDS))
    add("--form", metavar="NAME", help=", ".join(FORMS))
    return add


def add_stopping(parser: argparse.ArgumentParser) -> Adder:
    add = parser.add_argument_group("stopping").add_argument
    add("--tol", type=real, metavar="X", help="tolerance (default 1e-8)")
    add("--stop", metavar="RULE", help=", ".join(STOP_RULES))
    add("--max-iter", type=int, metavar="N", help="iteration limit")
    return add


def real(text: str) -> float:
    """A tolerance may be smaller than any double. argparse names this function in its error."""
    return parse_real(text)


def checked_settings(args: argparse.Namespace) -> tuple[Method, dict[str, Any]]:
    """The method and the keywords for `solve`, validated before a large file is read."""
    method = chosen_method(args.algorithm, args.config_dir, args.set)
    given = {name: value for name, value in vars(args).items() if value is not None}
    options = {field.name: given[field.name] for field in fields(Options) if field.name in given}
    method_settings = {name: given[name] for name in _METHOD_SETTINGS if name in given}
    Options(**options).resolved(configure(method, **method_settings))
    return method, options | method_settings


def check_outputs(model: Path, outputs: Mapping[str, Path | None]) -> None:
    """Find out now, not after a long solve, that its result could not be saved."""
    in_use = {model.resolve(): "the model"}
    for option, path in outputs.items():
        if path is None:
            continue
        if path.resolve() in in_use:
            raise ValueError(f"{option} {path} would overwrite {in_use[path.resolve()]}")
        in_use[path.resolve()] = f"the {option} file"
        if path.is_dir():
            raise ValueError(f"{option} {path} is a folder; give a file name")
        if path.exists() and not path.is_file():
            continue  # a device or a pipe
        folder = next(parent for parent in path.resolve().parents if parent.exists())
        if not (folder.is_dir() and os.access(folder, os.W_OK)):
            raise ValueError(f"{option} {path}: {folder} is not a folder that you can write to")
