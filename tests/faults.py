"""Faulty stand-ins for parts of ccdproof, in a module of their own so that workers can import them."""

import os
import sys
import time

from ccdproof.checking import job
from ccdproof.core import build
from ccdproof.core.terms import EVENT, NUMBER, Op, make, number, variable
from ccdproof.encoding.normal_form import Polynomial
from ccdproof.kernel.induction import unfolding
from ccdproof.kernel.induction.naturals import Known
from ccdproof.workers import current


def take_lists_to_be_short(patch=setattr):
    """The kernel comes to believe that F has at most 9 elements, which the bounded check cannot contradict."""
    room = Polynomial.of(build.sub(number(9), make(Op.LEN, NUMBER, (variable("F", EVENT.list),))))
    start = Known.__init__
    patch(Known, "__init__", lambda self, facts=(): start(self, (*facts, room)))
    forget_what_was_tidied()


def forget_what_was_tidied():
    unfolding.tidied.cache_clear()
    unfolding._tidier.cache_clear()


def check_unsoundly(*arguments):
    take_lists_to_be_short()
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
