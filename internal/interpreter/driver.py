"""Calls a user's Python functions for cointgrid. protocol.go describes the exchange."""

import importlib
import json
import numbers
import os
import random
import struct
import sys
import traceback
import types
from collections.abc import Mapping

FIELDS = ("statistic", "p_value", "estimate", "se")
LOAD, LOADED, INSTALLED, CHOOSE, CALL = range(1, 6)
SEED_WORDS = 4
np = None  # imported with the script, so that its lack is reported like that of any package


class Misfit(Exception):
    """The script lacks a function, or one returned something that cannot be used."""


def describe(value):
    if value is None:
        return "None"
    if isinstance(value, np.ndarray):
        return "an array of shape %s and type %s" % (value.shape, value.dtype)
    return "an object of type %s" % type(value).__name__


def as_number(value, complaint):
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise Misfit(complaint + describe(value))
    return float(value)


def as_fields(value):
    """Returns a bit for each of the fields that the value has, and then the fields. A bare number has no bit."""
    if not isinstance(value, Mapping) or not value:
        return 0, as_number(value, "statistic() must return one number or a dict, and it returned "), 0, 0, 0
    out = [0] * 5
    for name, item in value.items():
        if name not in FIELDS:
            names = ", ".join(map(str, value))
            raise Misfit("statistic() returned the names %s; it may use %s" % (names, ", ".join(FIELDS)))
        out[0] += 1 << FIELDS.index(name)
        out[1 + FIELDS.index(name)] = as_number(item, name + " must be one number, and it is ")
    return out


def as_sample(value, rows, names):
    if set(getattr(value, "columns", ())) == set(names):
        value = value[names]
    sample = np.asarray(value)
    fits = sample.shape == (rows, len(names)) or len(names) == 1 and sample.shape == (rows,)
    if not fits or sample.dtype.kind not in "fiu":
        found = describe(sample if sample.ndim else value)
        raise Misfit("generate() must return a %d by %d array, and it returned %s" % (rows, len(names), found))
    return sample.ravel(order="F")


def seed_default_rng():
    """Makes default_rng() without a seed draw one from numpy's global generator, and not from the system."""
    unseeded = np.random.default_rng

    def default_rng(seed=None):
        return unseeded(np.random.randint(2**32, size=SEED_WORDS, dtype=np.uint32) if seed is None else seed)

    np.random.default_rng = default_rng


class Driver:
    def __init__(self):
        self.requests = os.fdopen(3, "rb")
        self.answers = os.fdopen(4, "wb")
        self.module = sys.modules["cointgrid_script"] = types.ModuleType("cointgrid_script")
        self.file = ""
        self.generators = []  # those that the script holds in global variables
        self.name, self.function, self.columns, self.parameters = None, None, None, None

    def serve(self):
        operations = {LOAD: self.load, LOADED: self.loaded, INSTALLED: self.installed, CHOOSE: self.choose}
        while True:
            header = self.requests.read(20)
            if len(header) < 20:
                return
            operation, count, rows, columns, size = struct.unpack("<5i", header)
            text = self.requests.read(size).decode()
            if operation == CALL:
                self.call_each(count, rows, columns)
            else:
                self.answer([self.attempt(operations[operation], text)])

    def answer(self, lines, values=b""):
        text = "\n".join(lines).encode(errors="replace")
        self.answers.write(struct.pack("<2i", len(text), len(values) // 8) + text + values)
        self.answers.flush()

    def attempt(self, work, *arguments):
        """Returns the line of an answer: what work returns, or its error."""
        try:
            return "+" + (work(*arguments) or "")
        except MemoryError:
            raise  # It is the host's and not the sample's, so it must not become a result.
        except (Exception, SystemExit) as error:
            lines = [n for frame, n in traceback.walk_tb(error.__traceback__) if frame.f_code.co_filename == self.file]
            message = str(error) if isinstance(error, Misfit) else "%s: %s" % (type(error).__name__, error)
            if isinstance(error, SyntaxError) and error.filename == self.file:
                lines, message = [error.lineno], "%s: %s" % (type(error).__name__, error.msg)
            mark = "?" if isinstance(error, ImportError) else "!"
            if isinstance(error, ImportError):
                message += " (in %s)" % sys.executable
            place = ":".join(map(str, [self.file] + lines[-1:]))
            return "%s%s: %s" % (mark, place, " ".join(message.split())[:1000])

    def load(self, text):
        global np
        self.file, _, source = text.partition("\n")
        code = compile(source, self.file, "exec")
        np = importlib.import_module("numpy")
        seed_default_rng()
        self.seed(np.ones(SEED_WORDS, np.uint32))
        self.module.__file__ = self.file
        exec(code, vars(self.module))
        kinds = (np.random.Generator, np.random.RandomState)
        self.generators = [value for value in vars(self.module).values() if isinstance(value, kinds)]

    def loaded(self, text):
        standard = getattr(sys, "stdlib_module_names", ())
        names = {name for name in text.split() if name in sys.modules and name not in standard}
        return self.installed(" ".join(sorted((names | {"numpy"}) - {"__main__"})))

    def installed(self, text):
        found = ["Python %d.%d.%d" % sys.version_info[:3]]
        for name in text.split():
            version = getattr(importlib.import_module(name), "__version__", "")
            found.append(" ".join([name] + str(version).split()))
        return "\t".join(found)

    def choose(self, text):
        self.name, columns, self.parameters = text.split("\n")
        self.columns = columns.split("\t")
        self.function = getattr(self.module, self.name, None)
        if not callable(self.function):
            raise Misfit("the file defines no function called " + self.name)

    def seed(self, words):
        np.random.seed(words)
        # Both are Mersenne twisters, which the same words would put in the same state.
        random.seed(int.from_bytes(words.tobytes(), "big"))
        for i, generator in enumerate(self.generators):
            own = words.tolist() + [i]
            if isinstance(generator, np.random.RandomState):
                generator.seed(own)
            else:
                generator.bit_generator.state = type(generator.bit_generator)(own).state

    def call_each(self, count, rows, columns):
        generates = self.name == "generate"
        layout = np.dtype([("seed", "<u4", SEED_WORDS), ("sample", "<f8", (0 if generates else columns, rows))])
        inputs = np.frombuffer(self.requests.read(count * layout.itemsize), layout)
        seeds, samples = inputs["seed"], inputs["sample"]
        values = np.zeros((count, rows * columns if generates else 5), "<f8")

        def call(i):
            self.seed(seeds[i])
            # Each call gets arguments of its own, which it may change.
            parameters = json.loads(self.parameters)
            if generates:
                values[i] = as_sample(self.function(rows, parameters), rows, self.columns)
            else:
                values[i] = as_fields(self.function(samples[i].T.copy(), parameters))

        lines = [self.attempt(call, i) for i in range(count)]
        self.answer(lines, values.tobytes())


Driver().serve()
