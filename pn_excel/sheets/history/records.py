"""Dataclasses and named tuples as JSON, led by their declared fields and types.

A record is an object that holds its fields by name, without those that are at their default. So a
field that is added to `Plan` is stored with no change here, and an older text gives it its default.
Fields that take no part in comparing records, such as the cell that one came from, are left out.

Reading builds only the types that the fields declare, so a text cannot choose what is made.

    Activity("A", Span(4, "h"), actual_start=date(2027, 3, 1))
    {"id": "A", "duration": {"amount": 4, "unit": "h"}, "actual_start": {"date": "2027-03-01"}}
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

T = TypeVar("T")
_Reader = Callable[[Any], Any]

_DATE_KEY = "date"
# The longest date with no time of day, as in 2027-03-01.
_BARE_DATE_LENGTH = 10


class Malformed(ValueError):
    """A stored value is not of the type that its place calls for."""


def to_json(value: object) -> Any:
    """Turn a record, or any value that a field holds, into what `json.dumps` takes."""
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, date):
        return {_DATE_KEY: value.isoformat()}
    if _is_record(type(value)):
        return _record_to_json(value)
    if isinstance(value, Mapping):
        return {key: to_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    raise TypeError(f"{type(value).__name__} cannot be stored")


def from_json(record_type: type[T], stored: object) -> T:
    """Build a record from what `json.loads` gave. Raises Malformed if that is anything else."""
    record: T = _read_record(record_type, stored)
    return record


def _is_record(value_type: Any) -> bool:
    return is_dataclass(value_type) or hasattr(value_type, "_fields")


def _record_to_json(record: Any) -> dict[str, Any]:
    stored = {}
    for name, default in stored_defaults(record.__class__).items():
        value = getattr(record, name)
        is_as_empty_as_default = default == () and value == []
        if value != default and not is_as_empty_as_default:
            stored[name] = to_json(value)
    return stored


@cache
def stored_defaults(record_type: Any) -> dict[str, object]:
    """The default of each field that is stored, by name. MISSING means that it has none."""
    if not is_dataclass(record_type):
        return {
            name: record_type._field_defaults.get(name, MISSING) for name in record_type._fields
        }
    defaults = {}
    for field in fields(record_type):
        if not field.compare:
            continue
        defaults[field.name] = field.default
        if field.default_factory is not MISSING:
            defaults[field.name] = field.default_factory()
    return defaults


@cache
def field_readers(record_type: Any) -> dict[str, _Reader]:
    """The reader of each stored field, by name. Raises TypeError if a field's type has none."""
    declared = get_type_hints(record_type)
    return {name: _reader_of(declared[name]) for name in stored_defaults(record_type)}


def _reader_of(declared: Any) -> _Reader:
    """Make the function that reads a value of a declared type, such as `tuple[str, ...]`."""
    if declared in (str, bool, int, NoneType):
        return partial(_read_exactly, declared)
    if declared is float:
        return _read_number
    if declared in (date, datetime):
        return partial(_read_date, declared)

    origin = get_origin(declared)
    arguments = get_args(declared)
    if origin is None and _is_record(declared):
        return partial(_read_record, declared)
    if origin is Literal:
        return partial(_read_choice, arguments)
    if origin is tuple and arguments[-1] is Ellipsis:
        return partial(_read_items, tuple, _reader_of(arguments[0]))
    if origin is tuple:
        return partial(_read_fixed_items, [_reader_of(argument) for argument in arguments])
    if origin in (Sequence, list):
        return partial(_read_items, list, _reader_of(arguments[0]))
    if origin in (Mapping, dict) and arguments[0] is str:
        return partial(_read_mapping, _reader_of(arguments[1]))
    if origin in (Union, UnionType):
        return partial(_read_any_of, [_reader_of(argument) for argument in arguments])
    raise TypeError(f"{declared} cannot be stored")


def _read_exactly(expected: type, stored: Any) -> Any:
    if type(stored) is not expected:
        raise Malformed(expected.__name__)
    return stored


def _read_number(stored: Any) -> Any:
    if type(stored) not in (int, float):
        raise Malformed("number")
    if not abs(stored) <= sys.float_info.max:  # NaN fails this too
        raise Malformed("number")
    return stored


def _read_date(expected: type, stored: Any) -> date:
    text = _read_exactly(str, _read_exactly(dict, stored).get(_DATE_KEY))
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise Malformed("date") from None
    if moment.tzinfo:
        raise Malformed("date")
    if expected is date and len(text) <= _BARE_DATE_LENGTH:
        return moment.date()
    return moment


def _read_choice(choices: Sequence[object], stored: Any) -> Any:
    if stored not in choices:
        raise Malformed("choice")
    return stored


def _read_items(container: type, read_item: _Reader, stored: Any) -> Any:
    return container(map(read_item, _read_exactly(list, stored)))


def _read_fixed_items(readers: Sequence[_Reader], stored: Any) -> tuple[Any, ...]:
    if len(_read_exactly(list, stored)) != len(readers):
        raise Malformed("length")
    return tuple(read(item) for read, item in zip(readers, stored, strict=True))


def _read_mapping(read_entry: _Reader, stored: Any) -> dict[str, Any]:
    return {key: read_entry(entry) for key, entry in _read_exactly(dict, stored).items()}


def _read_any_of(readers: Sequence[_Reader], stored: Any) -> Any:
    for read in readers:
        try:
            return read(stored)
        except Malformed:
            continue
    raise Malformed("union")


def _read_record(record_type: Any, stored: Any) -> Any:
    readers = field_readers(record_type)
    values = {}
    for name, value in _read_exactly(dict, stored).items():
        if name not in readers:
            raise Malformed(name)
        values[name] = readers[name](value)
    try:
        return record_type(**values)
    except TypeError:  # a field with no default is missing
        raise Malformed(record_type.__name__) from None
