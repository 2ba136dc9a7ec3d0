"""The costs that order the agenda. They were tuned together, and only their ratios matter.

A goal costs nothing. A guess at an equation costs mostly by its own size, since small terms are
few and their equations serve many proofs; it inherits only a part of the cost of the claim that
it is made for. A generalization inherits all of it, since a chain of them may go on for ever.
"""

from chcc.ir.terms import App, Term
from chcc.passes.induction.search.search import Failure

INHERITED = 0.5  # the part of its claim's cost that a guess at an equation inherits
PROMISING = 2  # below this, a search is worth going on with before anything else is tried

# Attempts, on top of the cost of their claim.
DEEPER = (2.5, 9.0)  # for the next level of effort, after each
RESUMED = 0.1  # for that, after an attempt that lacked only steps
STEPS_PER_COST = 1_000  # a long attempt makes the one at the next level dearer
STEPS_PER_RETRY_COST = 8_000  # and all attempts so far make a retry dearer
AFTER_OWN_LEMMA = 0.1  # for a retry, when a conjecture that the claim asked for is proved
AFTER_OTHER_LEMMA = 0.3  # and when any other is
RETRY_LEVEL = 2  # for each level of effort in a retry
POSTPONED = 0.25  # for a deep attempt, while those have had their share of the steps
PATIENCE = 20  # the cost up to which they wait for it
MUTUAL = 1  # for two conjectures together
CIRCULAR = 4  # for a conjecture that follows from a claim that waits for it
MEASURED = 1  # for a claim restated with a size
GENERAL = 2  # for a generalization, beside half its difficulty

# Guesses, on top of what they inherit.
LEARNING = 0.5  # for looking at the stuck subgoals at all
FAILED_LEVEL = 3.5  # for each level of effort at which they stuck
PATTERN = (1.0, 2.0, 4.5, 8.0)  # by the number of its calls and constructors
ABSURDITY = 1
COLLISION = 3
GENERALIZING = 3  # beside one for each earlier variant
PENDING_CALL = 0.25  # for each call in the subgoal to generalize
LIFTING = 0.2  # for more helpers: after the first attempt, and before the first guess
COUNTER = 0.5  # for the bounds of a result that another function counts down
SMART = 0.5  # for the equations of smart constructors
PLAN = 1  # for a way to a goal through measures of its data
CLOSING = 0.5  # for the last lemma of such a plan, on top of that
BLIND = 4.6  # for a pattern that no subgoal has

# Further guesses about a pattern, on top of its cost.
BOUND = 2
ACCUMULATOR = 4
PREMISE = 3
EQUAL_MEASURES = 0  # as a premise
PRESUMED = 4  # if it would be rewritten, were some unproved equation true
WIDE = 7


def premise(formula: Term) -> float:
    """Few subgoals know one measure of two values to be equal, and those that do tend to need it."""
    match formula:
        case App("=", (App(one), App(other))) if one == other:
            return EQUAL_MEASURES
    return PREMISE


def remoteness(failure: Failure) -> float:
    """Where the likeliest induction first uses its hypothesis, it shows best what is missing."""
    place = failure.place
    depth = place.depth - 1 if place.depth else 0.1  # the root comes just after the first cases
    return 3 * place.overshoot + 2 * place.detours + depth
