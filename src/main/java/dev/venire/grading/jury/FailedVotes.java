package dev.venire.grading.jury;

import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.voting.Tally;
import dev.venire.v1.Failure;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Works out who is to blame when a jury's votes, or a judge's samples, reach no answer that the quorum accepts. It asks
 * what the votes that each party lost could have decided.
 */
record FailedVotes(List<Vote> votes, Tally tally, Quorum quorum) {
    static boolean isLostToOutage(Vote vote) {
        return vote.hasFailure() && Blame.of(vote.getFailure()) == Blame.OUTAGE;
    }

    /** Whether the submission may have had a part in the vote's failure, even if another sample's outage excuses it. */
    static boolean isLostToSubmission(Vote vote) {
        return vote.hasFailure()
                && (vote.getFailure().getSubmissionMayBeCause()
                        || vote.getPartsList().stream().anyMatch(FailedVotes::isLostToSubmission));
    }

    private List<Failure> failures() {
        return votes.stream().filter(Vote::hasFailure).map(Vote::getFailure).toList();
    }

    /** The failure to report if there are no other votes to consider. */
    Failure failure() {
        return Failures.combine(failures(), outageCouldHaveDecided());
    }

    /**
     * The failure to report for a second jury. What the submission did to the first jury does not count against it,
     * because this jury's verdict would have replaced the first's.
     */
    Failure failureAfter(FailedVotes firstJury, boolean outageMadeItEscalate) {
        List<Failure> counted = Stream.concat(
                        firstJury.failures().stream().filter(FailedVotes::countsAfterEscalation), failures().stream())
                .toList();
        return Failures.combine(counted, outageMadeItEscalate || !failure().getSubmissionMayBeCause());
    }

    /** A first jury that cannot take some task is no mistake in the set-up, since the second jury is there for that. */
    private static boolean countsAfterEscalation(Failure failure) {
        return !failure.getSubmissionMayBeCause()
                && failure.getKind() != Failure.Kind.CANNOT_SEE
                && failure.getKind() != Failure.Kind.TOO_LONG;
    }

    boolean outageCouldHaveDecided() {
        return couldHaveDecided(FailedVotes::isLostToOutage, false);
    }

    /** Whether the votes of these seats, with those that were not asked for, could have given an answer. */
    boolean seatsCouldHaveDecided(IntPredicate lost) {
        return IntStream.range(0, votes.size()).anyMatch(lost)
                && quorum.canStillReachAnswer(tally.reopen(seat -> seat >= votes.size() || lost.test(seat)));
    }

    /** Whether it depends on the judges that were not asked if an outage excuses the submission. */
    boolean excuseDependsOnUnasked() {
        return !outageCouldHaveDecided() && couldHaveDecided(FailedVotes::isLostToOutage, true);
    }

    private boolean couldHaveDecided(Predicate<Vote> lost, boolean withUnasked) {
        return votes.stream().anyMatch(lost)
                && quorum.canStillReachAnswer(
                        tally.reopen(seat -> seat < votes.size() ? lost.test(votes.get(seat)) : withUnasked));
    }
}
