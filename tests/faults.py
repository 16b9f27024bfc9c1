"""Faulty stand-ins for parts of ccdproof, in a module of their own so that workers can import them."""

import os
import sys
import time

from ccdproof.checking import job
from ccdproof.encoding.denominators import Nonzero
from ccdproof.prover.goals.lemma_finder import LemmaFinder
from ccdproof.workers import current


def let_divisors_leave_their_guards(patch=setattr):
    """The merge moves a divisor out of its `if`, and clearing denominators then multiplies by 0."""
    patch(LemmaFinder, "_class_of", lambda self, node: (self._prints[node], 0))
    patch(Nonzero, "__contains__", lambda *_: True)


def check_unsoundly(*arguments):
    let_divisors_leave_their_guards()
    return job.check(*arguments)


def hang(*_):
    time.sleep(600)


def crash(*_):
    return 1 / 0


def half_a_reply():
    replies = sys._getframe(1).f_locals["self"]._parent._replies
    replies.write((100).to_bytes(8) + b"half")
    os._exit(0)


def chatter():
    os.write(1, b"this is no reply")
    current.report("busy")
    return os.getpid(), os.getcwd(), os.environ.get("CCD_TEST")


def hoard(megabytes):
    kept = b"x" * (megabytes << 20)
    time.sleep(600)
    return kept


def die_in_cut_sets(parts, position):
    return os._exit(1) if parts[position].func.__name__ == "_cut_sets" else parts[position]()
