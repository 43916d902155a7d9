import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import EX, ontology

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.locks import turn

AXIOMS = ["TransitiveObjectProperty(:r)", *(f"Edge(:r :x{n} :y{n}) Type(:C{n % 8} :y{n})" for n in range(200))]


@pytest.fixture
def restless():
    """Threads change places as often as they can."""
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


def test_each_thread_gets_the_answer_that_it_would_get_alone(restless):
    loaded = ontology(AXIOMS)
    reasoners = [Reasoner(loaded), Reasoner(loaded)]

    def is_right(n):
        reasoner, k = reasoners[n % 5 == 0], n % 8
        if n % 3:
            found = {row[0] for row in reasoner.query(f"q(x) :- r(x, y), C{k}(y)")}
        else:
            found = reasoner.instances(f"r some C{k}")
        return found == {f"{EX}x{each}" for each in range(k, 200, 8)}

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(is_right, range(48)))


def test_waiting_counts_against_the_timeout_and_unread_rows_hold_nobody_up():
    loaded = ontology(AXIOMS)
    rows = Reasoner(loaded).query("q(x) :- r(x, y)")
    next(rows)
    with ThreadPoolExecutor(1) as pool:
        with turn(loaded, Budget()), pytest.raises(TimeoutError, match="waiting for another thread"):
            pool.submit(Reasoner(loaded, timeout=0.1).is_consistent).result()
        assert pool.submit(Reasoner(loaded, timeout=60).is_consistent).result()
    assert len(list(rows)) == 199
