"""Runs the analyses that a request asks for, each within its own time limit."""

from schemas.analysis import AnalysisOptions
from schemas.analysis_result import AnalysisResult, RadiusChoice
from schemas.approaches import Approach, RobustApproach, ball_of
from schemas.result import Notice
from workers.planner.analysis.cross_validation import choose_radius
from workers.planner.analysis.differences import differences
from workers.planner.analysis.fairness import cost_of_fairness
from workers.planner.analysis.groundwork import Groundwork
from workers.planner.analysis.inquiry import Inquiry
from workers.planner.analysis.marginal_values import marginal_values
from workers.planner.analysis.optimality_gap import optimality_gap
from workers.planner.analysis.perfect_information import value_of_perfect_information
from workers.planner.analysis.stochastic_solution import value_of_stochastic_solution
from workers.planner.analysis.sweep import sweep
from workers.planner.solving import Watch
from workers.planner.study import Study


class Analyst:
    def __init__(self, asked: AnalysisOptions, watch: Watch, warnings: list[Notice]) -> None:
        """`warnings` are the job's, and are added to."""
        self._asked, self._watch, self._warnings = asked, watch, warnings
        self._radii: list[RadiusChoice] = []

    def with_radius(self, study: Study, approach: Approach, label: str) -> Approach:
        """The approach as it is to be solved. This comes before its plan, and the rest after."""
        options = self._asked.cross_validation
        if not (options and isinstance(approach, RobustApproach) and ball_of(approach)):
            return approach
        choice = choose_radius(study, approach, label, self._begin("cross_validation"), options)
        self._radii.append(choice)
        return approach.with_ambiguity("radius", choice.radius) if choice.applied else approach

    def answers(self, work: Groundwork) -> AnalysisResult:
        """The quick ones come first, so that a stop costs the fewest."""
        asked, begin = self._asked, self._begin
        found = AnalysisResult(cross_validation=self._radii or None)
        if asked.differences:
            found.differences = differences(work, begin("differences"))
        if asked.value_of_stochastic_solution:
            inquiry = begin("value_of_stochastic_solution")
            found.value_of_stochastic_solution = value_of_stochastic_solution(work, inquiry)
        if asked.cost_of_fairness:
            found.cost_of_fairness = cost_of_fairness(work, begin("cost_of_fairness"))
        if asked.marginal_values:
            inquiry = begin("marginal_values")
            found.marginal_values = marginal_values(work, inquiry, asked.marginal_values)
        if asked.sweep:
            found.sweep = sweep(work, begin("sweep"), asked.sweep)
        if asked.optimality_gap:
            inquiry = begin("optimality_gap")
            found.optimality_gap = optimality_gap(work, inquiry, asked.optimality_gap)
        if asked.value_of_perfect_information:
            inquiry = begin("value_of_perfect_information")
            found.value_of_perfect_information = value_of_perfect_information(work, inquiry)
        return found

    def _begin(self, name: str) -> Inquiry:
        return Inquiry(name, self._asked.time_limit_seconds, self._watch, self._warnings)
