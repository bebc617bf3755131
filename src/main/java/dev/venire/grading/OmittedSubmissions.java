package dev.venire.grading;

import dev.venire.grading.request.ResolvedRequest;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.LengthPenaltyRule;
import dev.venire.rubric.scoring.GradeScorer;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import java.util.List;

/** Grades a submission that was left out because it breaks a limit. It must gain nothing over any that was read. */
final class OmittedSubmissions {
    private OmittedSubmissions() {}

    static Grade gradeOf(ResolvedRequest resolved) {
        CompiledContract contract = resolved.contract();
        List<CriterionResult> undecided = contract.criteria().stream()
                .map(criterion -> criterion
                        .result()
                        .setFailure(resolved.header().getFailure())
                        .build())
                .toList();
        Grade.Builder grade = new GradeScorer(contract, undecided)
                .fill(resolved.header().toBuilder().clearSignals(), resolved.submission());
        // Its words were not counted and its conduct was not checked, so the worst is assumed of both.
        LengthPenaltyRule lengthPenalty = contract.scoring().lengthPenalty();
        double lowest = Math.min(0, grade.getScoreBounds().getLow())
                - (lengthPenalty == null ? 0 : lengthPenalty.penaltyAtCap());
        grade.getScoreBoundsBuilder().setLow(contract.scoring().unclamped() ? lowest : 0);
        return grade.clearLengthPenalty()
                .addAllCriteria(undecided)
                .setUsage(new UsageAccumulator().total())
                .build();
    }
}
