package dev.venire.rubric.trace;

import dev.venire.v1.Failure;

/** Who is to blame for a failure. Only a failure of the submission's may become a lower bound on its reward. */
public enum Blame {
    /** The submission may have caused the failure. */
    SUBMISSION,
    /** The configuration, the contract or a provider's account is at fault, and someone must change it. */
    SETUP,
    /** Nobody is at fault, and trying again may help. */
    OUTAGE;

    public static Blame of(Failure failure) {
        if (failure.getSetupIsCause()) {
            return SETUP;
        }
        return failure.getSubmissionMayBeCause() ? SUBMISSION : OUTAGE;
    }

    /**
     * The blame for a failure of which only the kind is known. A spending cap or a daily quota is the set-up's even if
     * it ends at midnight, because a trainer that waited it out would run for hours without rewards.
     */
    public static Blame of(Failure.Kind kind) {
        return switch (kind) {
            case TOO_LONG, REFUSED, UNREADABLE, CUT_OFF, UNGROUNDED -> SUBMISSION;
            case BAD_KEY, NO_CREDIT, UNKNOWN_MODEL, BAD_CALL, CANNOT_SEE, FORBIDDEN, SPENDING_CAP -> SETUP;
            // An invalid request never reaches a judge. Its grade is REJECTED, and carries neither flag.
            case OUTAGE, TIMEOUT, QUOTA, TIME_BUDGET, INVALID_REQUEST, KIND_UNSPECIFIED, UNRECOGNIZED -> OUTAGE;
        };
    }
}
