package dev.venire.rubric.voting;

import dev.venire.v1.Vote;

/**
 * A vote on a binary criterion, where NOTHING is an abstention or a failed vote. As the decision of a
 * {@link StoppingRule}, NOTHING means that the criterion is escalated.
 */
public enum BinaryVote {
    MET(0),
    UNMET(1),
    NOTHING(2);

    private final int answer;

    BinaryVote(int answer) {
        this.answer = answer;
    }

    public static BinaryVote of(Vote.Verdict verdict) {
        return verdict == Vote.Verdict.MET ? MET : verdict == Vote.Verdict.UNMET ? UNMET : NOTHING;
    }

    public static BinaryVote ofAnswer(int answer) {
        return answer == MET.answer ? MET : answer == UNMET.answer ? UNMET : NOTHING;
    }

    /** This vote as an answer on {@link Scale#BINARY}. */
    public int answer() {
        return answer;
    }
}
