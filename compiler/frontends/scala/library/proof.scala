package stainless.proof

@intrinsic def check: Unit
@intrinsic def trivial: Unit
@inline def by(proof: Boolean)(claim: Boolean): Boolean = proof && claim
