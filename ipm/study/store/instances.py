"""Generated instances as .npz files, which hold a start and multiplicities that MPS cannot."""

import json
import re
import zipfile
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

import ipm.instances
from ipm.arithmetic import DOUBLE, arithmetic_of
from ipm.instances import Family, Instance
from ipm.problem import LinearProgram, QuadraticProgram
from ipm.study.run_spec import instance_id
from ipm.study.store.record import FORMAT_VERSION

LARGEST_STORED = 20_000  # nonzeros; a larger built-in instance is kept as a recipe and a checksum
LONGEST_NAME = 200  # characters, where file systems allow 255
_BOUNDS = ("row_lower", "row_upper", "col_lower", "col_upper")


def file_stem(family: Family) -> str:
    """The instance's label as a file name, such as gaussian_n=64_seed=0_m=32."""
    return re.sub(r"[^\w=.+-]+", "_", family.label, flags=re.ASCII).lstrip(".")[:LONGEST_NAME]


def save_instance(family: Family, folder: Path) -> None:
    """Build an instance, and keep it in the folder."""
    instance = family.build()
    arrays: dict[str, Any] = {"format_version": FORMAT_VERSION, "id": instance_id(family)}
    kind = type(family).__name__
    if is_built_in := getattr(ipm.instances, kind, None) is type(family):
        arrays["recipe"] = json.dumps([kind, asdict(family)])
    if _fits_doubles(instance):
        arrays["checksum"] = _checksum(instance)
        if not is_built_in or instance.lp.A.nnz <= LARGEST_STORED:
            arrays |= _arrays(instance)
    np.savez(folder / f"{file_stem(family)}.npz", **arrays)


def load_instance(family: Family, folder: Path | None) -> Any:
    """The stored instance if the folder has it, and else a new one."""
    stored = {}
    if folder is not None:
        with suppress(OSError, ValueError):
            stored = _read(folder / f"{file_stem(family)}.npz")
    # Two instances of a user's family may share their label.
    return _restored(stored if stored.get("id") == instance_id(family) else {}, family)


def read_instance(path: Path) -> Instance:
    """The instance in a file, whoever wrote it. Only a built-in recipe is followed."""
    stored = _read(path)
    try:
        if "c" in stored:
            return _from_arrays(stored, path.stem)
        kind, settings = json.loads(str(stored["recipe"]))
        families = {name: getattr(ipm.instances, name) for name in ipm.instances.__all__}
        return _restored(stored, families[kind](**settings))
    except (KeyError, TypeError, AttributeError, RuntimeError) as error:
        raise ValueError(f"{path} holds no whole instance, and no recipe for one") from error


def _read(path: Path) -> dict[str, Any]:
    with (
        suppress(ValueError, TypeError, EOFError, KeyError, zipfile.BadZipFile),
        np.load(path) as file,
    ):
        if file["format_version"] == FORMAT_VERSION:
            return dict(file)
    raise ValueError(f"{path} is not an instance of format version {FORMAT_VERSION}")


def _restored(stored: dict[str, Any], family: Family) -> Any:
    if "c" in stored:
        return _from_arrays(stored, family.label)
    instance = family.build()
    # Not to the last bit: the nodes of a cluster may round differently.
    if "checksum" in stored and not np.allclose(_checksum(instance), stored["checksum"], 1e-9, 0):
        raise RuntimeError(f"{family.label} is not the LP that its recipe built before")
    return instance


def _fits_doubles(instance: Any) -> bool:
    if not isinstance(instance, Instance) or instance.lp.unrounded:
        return False
    return arithmetic_of(instance.lp, *map(np.asarray, instance.start or ())) is DOUBLE


def _checksum(instance: Instance) -> list[float]:
    """Sums of magnitudes, weighted by position."""
    lp = instance.lp
    parts = lp.c, lp.A.data, lp.A.indices, lp.row_lower[np.isfinite(lp.row_lower)]
    quadratic = () if lp.Q is None else (lp.Q.data, lp.Q.indices)
    return [float(abs(part) @ np.linspace(1, 2, part.size)) for part in (*parts, *quadratic)]


def _arrays(instance: Instance) -> dict[str, Any]:
    lp = instance.lp
    arrays = {name: getattr(lp, name) for name in ("c", "offset", "maximize", *_BOUNDS)}
    arrays |= {"data": lp.A.data, "indices": lp.A.indices, "indptr": lp.A.indptr}
    if lp.Q is not None:
        arrays |= {"Q_data": lp.Q.data, "Q_indices": lp.Q.indices, "Q_indptr": lp.Q.indptr}
    arrays |= dict(zip("xys", instance.start or (), strict=False))
    known = ("multiplicity", "expected_status", "reference_objective", "partition")
    return arrays | {k: getattr(instance, k) for k in known if getattr(instance, k) is not None}


def _from_arrays(stored: dict[str, Any], name: str) -> Instance:
    shape = stored["row_lower"].size, stored["c"].size
    A = sp.csc_array((stored["data"], stored["indices"], stored["indptr"]), shape=shape)
    program: Any = LinearProgram
    if "Q_data" in stored:
        entries = stored["Q_data"], stored["Q_indices"], stored["Q_indptr"]
        program = partial(QuadraticProgram, sp.csc_array(entries, shape=(shape[1], shape[1])))
    lp = program(
        stored["c"],
        A,
        *(stored[bound] for bound in _BOUNDS),
        offset=stored["offset"],
        maximize=stored["maximize"],
        name=name,
    )
    objective = stored.get("reference_objective")
    return Instance(
        lp,
        (stored["x"], stored["y"], stored["s"]) if "x" in stored else None,
        stored.get("multiplicity"),
        str(stored["expected_status"]),
        None if objective is None else float(objective),
        stored.get("partition"),
    )
