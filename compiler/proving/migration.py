"""Checks a certificate, and derives an old one's claims again if its steps no longer fit.

Steps name the clauses of a lowering. Where that has changed since a certificate was written, the
prover makes a new certificate for the same claims, and the same checker then has to accept it.
"""

import json
from dataclasses import replace

from chcc.inputs import Input, load
from chcc.passes.kernel.smt import Backend
from chcc.trusted import certificates
from chcc.trusted.certificates import VERSIONS, CertificateError, Certified, parse_certificate


def check(certificate: str | None, source: Input, smt: Backend = "z3") -> Certified:
    """Lower `source` again and replay the certificate's text on it, or raise `CertificateError`."""
    try:
        return certificates.check(certificate, source, smt)
    except CertificateError as refusal:
        if certificate is None or not (migrated := _migrated(certificate, source, smt)):
            raise refusal from None
        return migrated


def _migrated(certificate: str, source: Input, smt: Backend) -> Certified | None:
    from chcc.options import Options
    from chcc.proving.api import verify

    old = parse_certificate(certificate)
    # Only a frontend with procedures has changed its lowering, and it writes the latest version.
    if json.loads(certificate)["version"] == VERSIONS[-1] or (program := load(source)).code is None:
        return None
    proved = tuple(goal for proof in old.proofs for goal in proof.goals)
    refuted = tuple(refutation.goal for refutation in old.refutations)
    goals = [goal.name for goal in program.module.goals]
    if not proved + refuted or not set(goals).issuperset((*proved, *refuted, *old.unknown)):
        return None
    report = verify(program, Options(goals=proved + refuted, certificate=True))
    if report.certificate is None or report.status == "unknown":
        return None
    new = certificates.check(report.certificate, program, smt)
    if not (set(new.proved).issuperset(proved) and set(new.refuted).issuperset(refuted)):
        return None
    unknown = tuple(goal for goal in goals if goal not in proved + refuted)
    return replace(new, proved=proved, refuted=refuted, unknown=unknown, migrated=True)
