"""An assessment as the JSON document ``exactmo-assessment``."""

from dataclasses import asdict

from exactmo.core.front import Source
from exactmo.documents.certificate import claim_document
from exactmo.documents.front import source_document
from exactmo.documents.json_text import header
from exactmo.validation.assessment import AlgorithmScores, Assessment, RunScores

FORMAT = "exactmo-assessment"
VERSION = 1


def every_run(assessment: Assessment) -> list[tuple[str, RunScores]]:
    return [(algorithm.name, run) for algorithm in assessment.algorithms for run in algorithm.runs]


def assessment_document(assessment: Assessment) -> dict[str, object]:
    reference = assessment.reference
    return {
        **header(FORMAT, VERSION),
        "instance": source_document(assessment.instance),
        "objectives": assessment.objectives,
        "reference": {
            "file": reference.file,
            "proven": reference.proven,
            "proof": reference.proof,
            "values": reference.values,
            "from_runs": reference.from_runs,
            "gap": reference.gap,
        },
        "normalisation": {"ideal": assessment.ideal, "ranges": assessment.ranges},
        "hypervolume_reference_point": assessment.hypervolume_corner,
        "maximized": assessment.maximized,
        "tolerance": assessment.tolerance,
        "errors": assessment.errors,
        "algorithms": [_algorithm_document(algorithm) for algorithm in assessment.algorithms],
        "runs": [_run_document(*each, assessment.instance) for each in every_run(assessment)],
        "hints": assessment.hints,
        "notes": assessment.notes,
        "stats": assessment.stats,
    }


def _algorithm_document(algorithm: AlgorithmScores) -> dict[str, object]:
    return {
        "name": algorithm.name,
        "runs": len(algorithm.runs),
        "errors": algorithm.errors,
        "summary": {key: summary and asdict(summary) for key, summary in algorithm.summary.items()},
        "covers": algorithm.covers,
    }


def _run_document(algorithm: str, run: RunScores, source: Source) -> dict[str, object]:
    return {
        "algorithm": algorithm,
        "name": run.name,
        "points": len(run.values),
        **run.figures,
        "beyond_reference": run.beyond_reference,
        "errors": [claim_document(error, source) for error in run.errors],
    }
