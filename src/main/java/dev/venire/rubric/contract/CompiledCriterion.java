package dev.venire.rubric.contract;

import dev.venire.rubric.checks.Check;
import dev.venire.support.input.Fields;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.CriterionResultOrBuilder;
import java.util.List;

/** A validated criterion, which is decided either by a code check or by a jury. */
public sealed interface CompiledCriterion {
    String id();

    double weight();

    List<String> tags();

    Scale scale();

    /** A criterion that a code check decides. The kind is the check's field name, such as {@code regex}. */
    record Checked(String id, double weight, List<String> tags, String kind, Check check) implements CompiledCriterion {
        @Override
        public Scale scale() {
            return Scale.BINARY;
        }

        Checked withReferenceAnswers(List<String> answers) {
            return new Checked(id, weight, tags, kind, Fields.read(kind, () -> check.withReferenceAnswers(answers)));
        }
    }

    /**
     * A criterion that a jury decides. An unspecified aggregation or an empty policy means that the request's policy
     * applies.
     */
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
        Judged withReferenceAnswers(List<String> answers) {
            return !judging.hasChecks()
                    ? this
                    : new Judged(
                            id,
                            weight,
                            tags,
                            requirement,
                            scale,
                            aggregation,
                            policy,
                            judging.withReferenceAnswers(answers));
        }

        /** Blends the result's heuristic into its value, if it has both. */
        public CriterionResult.Builder blendHeuristic(CriterionResult.Builder result) {
            return result.hasValue() ? result.setValue(blendedValue(result, result.getValue())) : result;
        }

        @Override
        public double blendedValue(CriterionResultOrBuilder result, double juryValue) {
            return result.hasHeuristic() ? judging.blend(result.getHeuristic(), juryValue) : juryValue;
        }
    }

    /** The value that the result would have if the jury gave {@code juryValue}, with any heuristic blended in. */
    default double blendedValue(CriterionResultOrBuilder result, double juryValue) {
        return juryValue;
    }

    /** The result as it would have been if the jury had given another answer. */
    default CriterionResult.Builder resultWithAnswer(CriterionResult actual, int answer) {
        return this instanceof Judged judged && actual.hasHeuristic()
                ? judged.blendHeuristic(result(answer).setHeuristic(actual.getHeuristic()))
                : result(answer);
    }

    /** Starts a result that has no verdict yet. */
    default CriterionResult.Builder result() {
        return CriterionResult.newBuilder().setId(id()).setWeight(weight());
    }

    /** Starts a result for an answer on this criterion's {@link Scale}. An abstention has no value. */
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
