package dev.venire.rubric.checks;

import dev.venire.rubric.evidence.ParsedEvidence;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.Criterion;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides a criterion in code. */
public interface Check {
    /** What the check found, and the part of the submission that it looked at, if it took one. */
    record Finding(boolean met, @Nullable String extracted, double degree) {
        Finding(boolean met, @Nullable String extracted) {
            this(met, extracted, met ? 1 : 0);
        }
    }

    /** Compiles a criterion's check, or throws with the path of the field that is wrong. */
    static Check of(Criterion criterion) {
        Criterion.DeciderCase kind = criterion.getDeciderCase();
        if (kind == Criterion.DeciderCase.DECIDER_NOT_SET) {
            throw new InvalidInputException("", "needs a requirement, or a check such as exact_match");
        }
        return Fields.one(kindOf(criterion), () -> switch (kind) {
            case EXACT_MATCH -> new ExactMatchCheck(criterion.getExactMatch());
            case CONTAINS -> new ContainsCheck(criterion.getContains());
            case REGEX -> new RegexCheck(criterion.getRegex());
            case NUMBER -> new NumberCheck(criterion.getNumber());
            case VALID_JSON -> new ValidJsonCheck(criterion.getValidJson());
            case EVIDENCE -> new EvidenceCodeCheck(criterion.getEvidence());
            case LENGTH -> new LengthCheck(criterion.getLength());
            case REQUIREMENT, DECIDER_NOT_SET -> throw new IllegalArgumentException("not a check: " + kind);
        });
    }

    /** The name of the check's field, which a trace gives as {@code decided_by}. */
    static String kindOf(Criterion criterion) {
        return criterion.getDeciderCase().name().toLowerCase(Locale.ROOT);
    }

    Finding apply(CheckedText text);

    /** The part of the evidence that this check needs and does not have. */
    default Optional<String> missingFrom(ParsedEvidence evidence) {
        return Optional.empty();
    }

    /**
     * This check, ready to be applied. One that has no reference of its own takes the reference answer, and throws if
     * that will not do.
     */
    default Check given(String referenceAnswer) {
        return this;
    }
}
