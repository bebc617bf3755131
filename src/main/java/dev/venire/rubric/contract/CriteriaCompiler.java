package dev.venire.rubric.contract;

import static dev.venire.support.input.InvalidInputException.quote;

import dev.venire.rubric.checks.Check;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.v1.Criterion;
import dev.venire.v1.Criterion.Aggregation;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Validates and compiles a contract's criteria. */
final class CriteriaCompiler {
    private static final int MAX_TAGS = 32;

    private CriteriaCompiler() {}

    static List<CompiledCriterion> compile(List<Criterion> criteria) {
        if (criteria.isEmpty()) {
            throw new InvalidInputException("criteria", "needs at least one criterion");
        }
        Limits.checkCount("criteria", criteria.size(), Limits.MAX_CRITERIA);
        Set<String> ids = new HashSet<>();
        List<CompiledCriterion> compiled = Fields.readEach("criteria", criteria, criterion -> compile(criterion, ids));
        double total =
                compiled.stream().mapToDouble(each -> Math.abs(each.weight())).sum();
        if (total == 0) {
            throw new InvalidInputException("criteria", "every weight is zero, so there is nothing to score");
        }
        if (!Double.isFinite(total)) {
            throw new InvalidInputException("criteria", "the sum of the weights is not a finite number");
        }
        return compiled;
    }

    private static CompiledCriterion compile(Criterion criterion, Set<String> earlierIds) {
        String id = Limits.checkId("id", criterion.getId());
        if (id.isBlank()) {
            throw new InvalidInputException("id", "is required");
        }
        if (!earlierIds.add(id)) {
            throw new InvalidInputException("id", "duplicate id " + quote(id));
        }
        double weight = criterion.hasWeight() ? criterion.getWeight() : 1;
        if (!Double.isFinite(weight)) {
            throw new InvalidInputException("weight", "must be a finite number");
        }
        Limits.checkCount("tags", criterion.getTagsCount(), MAX_TAGS);
        List<String> tags =
                Fields.readEach("tags", new LinkedHashSet<>(criterion.getTagsList()), tag -> Limits.checkId("", tag));
        if (criterion.hasRequirement()) {
            return compileJudged(criterion, weight, tags);
        }
        Check check = Check.of(criterion);
        if (criterion.getOptionsCount() + criterion.getScaleValue() + criterion.getAggregationValue() != 0
                || !criterion.getPolicy().isEmpty()
                || !JudgingOptions.of(criterion).equals(JudgingOptions.DEFAULT)) {
            throw new InvalidInputException(
                    "",
                    "a code check takes no options, scale, aggregation or policy, nor anything else that is for judges");
        }
        return new CompiledCriterion.Checked(id, weight, tags, Check.kindOf(criterion), check);
    }

    private static CompiledCriterion compileJudged(Criterion criterion, double weight, List<String> tags) {
        if (criterion.getRequirement().isBlank()) {
            throw new InvalidInputException("requirement", "is blank");
        }
        Scale scale = Scale.of(criterion);
        Aggregation aggregation = criterion.getAggregation();
        if (aggregation != Aggregation.AGGREGATION_UNSPECIFIED
                && !scale.type().aggregations().contains(aggregation)) {
            throw new InvalidInputException(
                    "aggregation",
                    "on this kind of criterion it must be one of "
                            + scale.type().aggregations());
        }
        return new CompiledCriterion.Judged(
                criterion.getId(),
                weight,
                tags,
                criterion.getRequirement(),
                scale,
                aggregation,
                criterion.getPolicy(),
                JudgingOptions.of(criterion));
    }
}
