package dev.venire.rubric.trace;

import dev.venire.v1.Failure;
import dev.venire.v1.Failure.Kind;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Makes and combines failures, and knows which kinds a submission can bring about. */
public final class Failures {
    private static final Set<Kind> WITHIN_A_SUBMISSIONS_POWER =
            EnumSet.of(Kind.TOO_LONG, Kind.REFUSED, Kind.UNREADABLE, Kind.CUT_OFF, Kind.UNGROUNDED);

    private Failures() {}

    public static Failure of(Kind kind, String message) {
        return Failure.newBuilder()
                .setKind(kind)
                .setSubmissionMayBeCause(WITHIN_A_SUBMISSIONS_POWER.contains(kind))
                .setMessage(message)
                .build();
    }

    /** Whether it was Venire that gave the vote up, for want of time or money, with no fault on the judge's side. */
    public static boolean isGivenUp(Failure failure) {
        return failure.getKind() == Kind.TIME_BUDGET || failure.getKind() == Kind.SPENDING_CAP;
    }

    /** The failure that speaks for several. A mix does not count against the submission. */
    public static Failure combine(List<Failure> failures) {
        return failures.stream()
                .filter(failure -> !failure.getSubmissionMayBeCause())
                .findFirst()
                .orElse(failures.get(0));
    }
}
