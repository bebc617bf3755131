package dev.venire.rubric.trace;

import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Creates and combines {@link Failure} messages, and knows which kinds of failure a submission itself can cause. */
public final class Failures {
    private static final Set<Kind> SUBMISSION_MAY_CAUSE =
            EnumSet.of(Kind.TOO_LONG, Kind.REFUSED, Kind.UNREADABLE, Kind.CUT_OFF, Kind.UNGROUNDED);
    private static final Set<Kind> SETUP_CAUSES = EnumSet.of(
            Kind.BAD_KEY, Kind.NO_CREDIT, Kind.UNKNOWN_MODEL, Kind.BAD_CALL, Kind.CANNOT_SEE, Kind.FORBIDDEN);

    private Failures() {}

    public static Failure of(Kind kind, String message) {
        Failure.Builder failure = Failure.newBuilder()
                .setKind(kind)
                .setSubmissionMayBeCause(SUBMISSION_MAY_CAUSE.contains(kind))
                .setMessage(message);
        return (SETUP_CAUSES.contains(kind) ? failure.setSetupIsCause(true) : failure).build();
    }

    /** Whether Venire gave up on the vote because it ran out of time or money, through no fault of the judge. */
    public static boolean isBudgetExhausted(Failure failure) {
        return failure.getKind() == Kind.TIME_BUDGET || failure.getKind() == Kind.SPENDING_CAP;
    }

    /**
     * Picks one failure to report for several. It prefers one that the submission cannot have caused, so that a mix of
     * causes does not count against the submission.
     */
    public static Failure combine(List<Failure> failures) {
        return failures.stream()
                .filter(failure -> !failure.getSubmissionMayBeCause())
                .findFirst()
                .orElse(failures.get(0));
    }
}
