package dev.venire.rubric.contract;

import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.Choice;
import dev.venire.v1.Criterion;
import dev.venire.v1.Criterion.Aggregation;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The answers that a jury can give on a criterion. An answer is an {@code int}: the index of a step, which is an option
 * that has a value, or {@link #abstention()}. A criterion without options has the steps MET and UNMET.
 *
 * @param labels the label of each step
 * @param values the value of each step, from 0 to 1
 * @param abstentions the labels of the not-applicable options
 */
public record Scale(Type type, List<String> labels, List<Double> values, List<String> abstentions) {
    /** The two steps of {@link #BINARY}. They are indexes, not values. */
    public static final int MET = 0;

    public static final int UNMET = 1;

    public static final Scale BINARY =
            new Scale(Type.BINARY, List.of("MET", "UNMET"), List.of(1.0, 0.0), List.of("CANNOT_ASSESS"));

    private static final int MAX_OPTIONS = 20;
    private static final String DEFAULT_ABSTENTION = "Cannot assess / not applicable";

    /** The kinds of scale. Each lists the aggregations that are valid on it, with the default first. */
    public enum Type {
        BINARY,
        ORDINAL,
        NOMINAL;

        public List<Aggregation> aggregations() {
            return switch (this) {
                case BINARY ->
                    List.of(
                            Aggregation.MAJORITY,
                            Aggregation.WEIGHTED,
                            Aggregation.UNANIMOUS,
                            Aggregation.ANY,
                            Aggregation.SUPERMAJORITY,
                            Aggregation.ABSTAIN_ON_DISAGREEMENT);
                case NOMINAL ->
                    List.of(
                            Aggregation.MODE,
                            Aggregation.WEIGHTED_MODE,
                            Aggregation.UNANIMOUS,
                            Aggregation.SUPERMAJORITY,
                            Aggregation.ABSTAIN_ON_DISAGREEMENT);
                case ORDINAL ->
                    Stream.concat(
                                    Stream.of(
                                            Aggregation.MEAN,
                                            Aggregation.MEDIAN,
                                            Aggregation.WEIGHTED_MEAN,
                                            Aggregation.MIN,
                                            Aggregation.MAX),
                                    NOMINAL.aggregations().stream())
                            .toList();
            };
        }
    }

    static Scale of(Criterion criterion) {
        if (criterion.getOptionsCount() == 0 && criterion.getScaleValue() == 0) {
            return BINARY;
        }
        if (criterion.getScale() == Criterion.Scale.UNRECOGNIZED) {
            throw new InvalidInputException("scale", "must be ORDINAL or NOMINAL");
        }
        Limits.checkCount("options", criterion.getOptionsCount(), MAX_OPTIONS);
        Set<String> seen = new HashSet<>();
        List<Choice> options = Fields.readEach("options", criterion.getOptionsList(), option -> validate(option, seen));
        List<Choice> steps =
                options.stream().filter(option -> !option.getNotApplicable()).toList();
        List<String> abstentions = options.stream()
                .filter(Choice::getNotApplicable)
                .map(Choice::getLabel)
                .toList();
        if (steps.size() < 2) {
            throw new InvalidInputException("options", "needs at least two that have a value");
        }
        if (abstentions.isEmpty() && seen.contains(normalizeLabel(DEFAULT_ABSTENTION))) {
            throw new InvalidInputException(
                    "options", "the option '" + DEFAULT_ABSTENTION + "' must be marked not_applicable");
        }
        return new Scale(
                criterion.getScale() == Criterion.Scale.NOMINAL ? Type.NOMINAL : Type.ORDINAL,
                steps.stream().map(Choice::getLabel).toList(),
                steps.stream().map(Choice::getValue).toList(),
                abstentions.isEmpty() ? List.of(DEFAULT_ABSTENTION) : abstentions);
    }

    /** The answer that means "cannot assess": one past the index of the last step. */
    public int abstention() {
        return labels.size();
    }

    /** The index of the step that has the lowest value. */
    public int lowestStep() {
        return values.indexOf(Collections.min(values));
    }

    /** The index of the step that has the highest value. */
    public int highestStep() {
        return values.indexOf(Collections.max(values));
    }

    /** The labels of all the steps, followed by those of the abstentions. */
    public List<String> allLabels() {
        return Stream.concat(labels.stream(), abstentions.stream()).toList();
    }

    public String label(int answer) {
        return answer == abstention() ? abstentions.get(0) : labels.get(answer);
    }

    public Verdict verdict(int answer) {
        if (answer == abstention()) {
            return Verdict.CANNOT_ASSESS;
        }
        return type != Type.BINARY ? Verdict.CHOSEN : answer == 0 ? Verdict.MET : Verdict.UNMET;
    }

    /** Returns the answer of a vote, which must have a verdict. */
    public int answerOf(Vote vote) {
        return answerOf(vote.getVerdict(), vote.getOption());
    }

    public int answerOf(CriterionResult result) {
        return answerOf(result.getVerdict(), result.getOption());
    }

    private int answerOf(Verdict verdict, String option) {
        return switch (verdict) {
            case MET -> 0;
            case UNMET -> 1;
            case CHOSEN -> labels.indexOf(option);
            default -> abstention();
        };
    }

    /** Returns the answer for a label that a person wrote, ignoring case. An unknown label is an error. */
    public int answerOf(String label) {
        int index = allLabels().stream().map(Scale::normalizeLabel).toList().indexOf(normalizeLabel(label));
        if (index < 0 && !normalizeLabel(label).equals("cannot_assess")) {
            throw new InvalidInputException("", UnknownNames.message("label", label, allLabels()));
        }
        return index < 0 ? abstention() : Math.min(index, abstention());
    }

    private static Choice validate(Choice option, Set<String> earlierLabels) {
        if (Limits.checkId("label", option.getLabel()).isBlank()
                || !earlierLabels.add(normalizeLabel(option.getLabel()))) {
            throw new InvalidInputException(
                    "label",
                    option.getLabel().isBlank()
                            ? "is required"
                            : "duplicate label " + InvalidInputException.quote(option.getLabel()));
        }
        if (!option.getNotApplicable()) {
            if (!option.hasValue()) {
                throw new InvalidInputException("value", "is required, unless the option is not_applicable");
            }
            ScoringRules.requireFraction("value", option.getValue());
        }
        return option;
    }

    private static String normalizeLabel(String label) {
        return label.strip().toLowerCase(Locale.ROOT);
    }
}
