"""The random choices of one program."""

from random import Random

RISKY = 0.2  # the share of programs that may break Scala's rules


class Dice(Random):
    def __init__(self, seed):
        super().__init__(seed)
        self._risky = self.chance(RISKY)

    def chance(self, probability=0.5):
        return self.random() < probability

    def risk(self, probability=0.25):
        """Whether to do something here that Scala may reject."""
        return self._risky and self.chance(probability)

    def pick(self, *options):
        return self.choice(options)

    def maybe(self, text, probability=0.5):
        return text if self.chance(probability) else ""

    def ranked(self, options):
        """One of the options, each half as likely as the one before, so that choices collide."""
        return self.choices(options, [0.5**rank for rank in range(len(options))])[0]

    def some(self, options, least, most):
        """A few different options, in a random order."""
        options = list(options)
        return self.sample(options, min(len(options), self.randint(least, most)))

    def shuffled(self, options):
        return self.sample(options, len(options))

    def times(self, least, most):
        return range(self.randint(least, most))
