package dev.venire.rubric.contract;

import dev.venire.rubric.checks.Check;
import dev.venire.support.input.Fields;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.CriterionResultOrBuilder;
import java.util.List;

/** A valid criterion: one that code decides, or one that a jury does. */
public sealed interface CompiledCriterion {
    String id();

    double weight();

    List<String> tags();

    Scale scale();

    /** Decided by a code check of the named kind. */
    record Checked(String id, double weight, List<String> tags, String kind, Check check) implements CompiledCriterion {
        @Override
        public Scale scale() {
            return Scale.BINARY;
        }

        Checked given(String referenceAnswer) {
            return new Checked(id, weight, tags, kind, Fields.one(kind, () -> check.given(referenceAnswer)));
        }
    }

    /** Decided by a jury. The aggregation is unspecified, and the policy empty, where the request's policy decides. */
    record Judged(
            String id,
            double weight,
            List<String> tags,
            String requirement,
            Scale scale,
            Aggregation aggregation,
            String policy,
            JudgingOptions judging)
            implements CompiledCriterion {
        Judged given(String referenceAnswer) {
            return judging.gate() == null && judging.heuristic() == null
                    ? this
                    : new Judged(
                            id, weight, tags, requirement, scale, aggregation, policy, judging.given(referenceAnswer));
        }

        /** The result with its heuristic mixed into its value, if it has both. */
        public CriterionResult.Builder blended(CriterionResult.Builder result) {
            return result.hasValue() ? result.setValue(valueWith(result, result.getValue())) : result;
        }

        @Override
        public double valueWith(CriterionResultOrBuilder result, double juryValue) {
            return result.hasHeuristic() ? judging.blend(result.getHeuristic(), juryValue) : juryValue;
        }
    }

    /** What a result would be worth with this value from the jury. A heuristic keeps its share. */
    default double valueWith(CriterionResultOrBuilder result, double juryValue) {
        return juryValue;
    }

    /** What a result would have been with another answer. */
    default CriterionResult.Builder resultInPlaceOf(CriterionResult actual, int answer) {
        return this instanceof Judged judged && actual.hasHeuristic()
                ? judged.blended(result(answer).setHeuristic(actual.getHeuristic()))
                : result(answer);
    }

    /** A result with nothing decided yet. */
    default CriterionResult.Builder result() {
        return CriterionResult.newBuilder().setId(id()).setWeight(weight());
    }

    default CriterionResult.Builder result(int answer) {
        CriterionResult.Builder result = result().setVerdict(scale().verdict(answer));
        if (scale().type() != Scale.Type.BINARY) {
            result.setOption(scale().label(answer));
        }
        return answer == scale().abstention()
                ? result
                : result.setValue(scale().values().get(answer));
    }
}
