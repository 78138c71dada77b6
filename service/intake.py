"""From bytes to a request that may be solved: read, validate, and hold to the size limits."""

import hashlib
import json
from collections.abc import Iterator
from typing import NamedTuple

from pydantic import ValidationError

from schemas.advice import request_warnings
from schemas.demand import ScenarioDemand
from schemas.faults import FieldError, field_errors
from schemas.request import SolveRequest
from schemas.sizes import Sizes, Validation
from service import json_reader
from service.refusal import RefusalError
from store.jobs import Submission
from workers.settings import Settings


class Admitted(NamedTuple):
    """All that the API needs of a request: cheap to pass between processes, unlike the model."""

    submission: Submission
    validation: Validation


def admit(content: bytes, charset: str | None, settings: Settings) -> Admitted:
    text = json_reader.decode(content, charset)
    body = json_reader.parse(text)
    request = validate(body, settings)
    digest = hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
    return Admitted(
        Submission(request.name, text.encode(), digest),
        Validation(sizes=Sizes.of(request), warnings=request_warnings(request)),
    )


def validate(body: object, settings: Settings) -> SolveRequest:
    try:
        request = SolveRequest.model_validate(body)
    except ValidationError as error:
        raise RefusalError.invalid("invalid_request", field_errors(error, body)) from None
    return within_limits(request, settings)


def within_limits(request: SolveRequest, settings: Settings) -> SolveRequest:
    if excesses := list(_excesses(request, settings)):
        raise RefusalError.invalid("problem_too_large", excesses)
    return request


def _excesses(request: SolveRequest, settings: Settings) -> Iterator[FieldError]:
    sizes = Sizes.of(request)
    if sizes.demand_values > settings.max_demand_values:
        yield FieldError(
            pointer=_most_scenarios(request, sizes),
            detail=f"Sites times periods times scenarios is {sizes.demand_values:,}, and the limit "
            f"is {settings.max_demand_values:,} (SURGEPLAN_MAX_DEMAND_VALUES). "
            "Use fewer scenarios.",
        )
    limit = settings.max_shipment_variables
    if sizes.shipment_variables > limit:
        excess = (
            f"The model would have {sizes.shipment_variables:,} shipment variables, and the limit "
            f"is {limit:,} (SURGEPLAN_MAX_SHIPMENT_VARIABLES)."
        )
        if sizes.lanes * sizes.periods > limit:
            yield FieldError(pointer="/instance", detail=f"{excess} Use fewer lanes or periods.")
        else:
            advice = "Use `decomposition`, or fewer scenarios."
            yield FieldError(pointer="/solver/method", detail=f"{excess} {advice}")


def _most_scenarios(request: SolveRequest, sizes: Sizes) -> str:
    """The pointer to the field that gives the larger share of the scenarios."""
    if sizes.out_of_sample > sizes.in_sample:
        explicit = isinstance(request.evaluation.demand, ScenarioDemand)
        return "/evaluation/demand/scenarios" if explicit else "/sampling/out_of_sample"
    explicit = isinstance(request.instance.demand, ScenarioDemand)
    return "/instance/demand/scenarios" if explicit else "/sampling/in_sample"
