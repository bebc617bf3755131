package dev.venire.rubric.trace;

import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import java.util.List;
import java.util.Optional;

/** Creates {@link Failure} messages, and picks the one to report for several. */
public final class Failures {
    private Failures() {}

    public static Failure of(Kind kind, String message) {
        return of(kind, Blame.of(kind), message);
    }

    /** For a failure that is known to have another cause than is usual for its kind. */
    public static Failure of(Kind kind, Blame blame, String message) {
        Failure.Builder failure = Failure.newBuilder()
                .setKind(kind)
                .setSubmissionMayBeCause(blame == Blame.SUBMISSION)
                .setMessage(message);
        return (blame == Blame.SETUP ? failure.setSetupIsCause(true) : failure).build();
    }

    /** Whether Venire gave up on the vote because it ran out of time or money, through no fault of the judge. */
    public static boolean isBudgetExhausted(Failure failure) {
        return failure.getKind() == Kind.TIME_BUDGET || failure.getKind() == Kind.SPENDING_CAP;
    }

    public static Optional<Failure> first(List<Failure> failures, Blame blame) {
        return failures.stream().filter(failure -> Blame.of(failure) == blame).findFirst();
    }

    /**
     * Picks one failure to report for several. A fault of the set-up comes first, so that it never becomes a lower
     * bound.
     *
     * @param outageMatters whether the result could have been different without the outages. Only then does an outage
     *     excuse the submission, which could otherwise avoid its lower bound whenever some judge is down.
     */
    public static Failure combine(List<Failure> failures, boolean outageMatters) {
        return first(failures, Blame.SETUP)
                .or(() -> first(failures, outageMatters ? Blame.OUTAGE : Blame.SUBMISSION))
                .orElse(failures.get(0));
    }
}
