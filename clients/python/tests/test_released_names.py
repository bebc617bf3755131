"""The package keeps every public name of every release. Run as a script, this lists the installed package's names."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import pkgutil
import re
import typing
from importlib.metadata import distribution
from pathlib import Path

import pytest

import venire

RELEASES = sorted(
    path for path in (Path(__file__).parents[3] / "src/test/resources/release").iterdir() if path.is_dir()
)
PROTOCOLS = {"__call__", "__enter__", "__exit__", "__aenter__", "__aexit__", "__iter__", "__next__", "__aiter__"}


def is_ours(value):
    module = getattr(value, "__module__", None) or ""
    return module.startswith("venire.") and not module.startswith("venire.v1.")


def parameters(name, function):
    """A parameter is listed once for its keyword and once for its position, since callers may rely on either."""
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(given):
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY):
            yield f"{name}({each.name}=)"
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.POSITIONAL_ONLY):
            yield f"{name}({position}: {each.name})"
        if each.kind == each.VAR_POSITIONAL:
            yield f"{name}(*)"
        if each.kind == each.VAR_KEYWORD:
            yield f"{name}(**)"
            if "Options" in str(each.annotation):
                yield from (f"{name}({key}=)" for key in typing.get_type_hints(venire._messages.Options))


def members(name, kind):
    if dataclasses.is_dataclass(kind):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(kind) if not field.name.startswith("_"))
    for base in filter(is_ours, kind.__mro__):
        yield from (f"{name}.{found}" for found in re.findall(r"self\.([a-z]\w*)(?::.*)? = ", inspect.getsource(base)))
        for attribute in vars(base):
            if attribute == "__init__":
                yield from parameters(name, kind.__init__)
            elif attribute in PROTOCOLS or not attribute.startswith("_"):
                yield from described(f"{name}.{attribute}", getattr(kind, attribute))


def described(name, value):
    yield name
    if inspect.isclass(value):
        yield from members(name, value)
    elif inspect.isroutine(value):
        yield from parameters(name, value)


def usage(main, *arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([*arguments, "--help"])
    return printed.getvalue()


def scripts():
    for script in distribution("venire").entry_points.select(group="console_scripts"):
        for command in re.search(r"{(.*?)}", usage(script.load()))[1].split(","):
            yield f"{script.name} {command}"
            for flag in re.findall(r"(?m)^  (--[\w-]+)", usage(script.load(), command)):
                yield f"{script.name} {command} {flag}"


def public_names(with_imports):
    """What a module only imports is no promise, but a released name may become an import."""
    names = set(scripts())
    for name in venire.__all__:
        names.update(described(f"venire.{name}", getattr(venire, name)))
    # `buf breaking` holds the contents of the generated modules.
    names.update(f"venire.v1.{each.name}" for each in pkgutil.iter_modules(venire.v1.__path__))
    for each in pkgutil.iter_modules(venire.__path__):
        if not each.name.startswith("_"):
            module = importlib.import_module(f"venire.{each.name}")
            names.add(module.__name__)
            for name, value in vars(module).items():
                if (
                    not name.startswith("_")
                    and is_ours(value)
                    and (with_imports or value.__module__ == module.__name__)
                ):
                    names.update(described(f"{module.__name__}.{name}", value))
    return names


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_every_released_name_remains(release):
    released = set((release / "names/python.txt").read_text().splitlines())

    assert released
    assert sorted(released - public_names(with_imports=True)) == []


if __name__ == "__main__":
    print("\n".join(sorted(public_names(with_imports=False))))
