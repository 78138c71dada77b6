"""Hands the words, tables and charts to the template, which sets their order."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from schemas.analysis_result import AnalysisResult
from schemas.request import SolveRequest
from schemas.result import SolveResult
from service.report import analyses, findings, tables, wording
from service.report.charts import comparisons
from service.report.charts.canvas import house_style
from service.report.charts.maps import Maps
from service.report.plans import Plan
from service.report.policy import POLICY, STYLE

_TEMPLATES = Environment(
    loader=PackageLoader("service.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(
    analyses=analyses, charts=comparisons, findings=findings, tables=tables, wording=wording
)


def render(request: SolveRequest, result: SolveResult) -> str:
    plans = [Plan(*pair) for pair in zip(request.approaches, result.plans, strict=True)]
    with house_style():
        return _TEMPLATES.get_template("report.html").render(
            request=request,
            instance=request.instance,
            result=result,
            analysis=result.analysis or AnalysisResult(),
            plans=plans,
            maps=Maps(request.instance, plans),
            policy=POLICY,
            style=Markup(STYLE),
        )
