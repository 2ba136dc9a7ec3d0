from hypothesis import given
from hypothesis import strategies as st

from chcc.ir.callgraph import components, reachable

NODES = range(6)


@given(
    st.fixed_dictionaries({node: st.lists(st.sampled_from(NODES), max_size=3) for node in NODES})
)
def test_components_are_the_cycles_with_callees_first(graph):
    rank = {node: n for n, part in enumerate(components(graph)) for node in part}
    for caller in NODES:
        for callee in NODES:
            down, up = callee in reachable(graph, [caller]), caller in reachable(graph, [callee])
            assert (rank[caller] == rank[callee]) == (down and up)
            assert rank[callee] <= rank[caller] or not down
