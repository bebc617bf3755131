package dev.venire.grading.jury;

import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Finds out whether a jury's failures are independent of the submission, as they must be for a fall-back. A text can
 * make a server fail or hang, so such a vote is cleared only if its judge also fails a control call without the text.
 */
record FallBackCheck(ControlCaller controls) {
    /** The votes include the usage of the control calls. */
    record Result(JuryVotes votes, boolean passed) {}

    private record CheckedVote(Vote vote, boolean suspect) {}

    /** Checks that the votes that the submission may have cost could not have given the jury a verdict. */
    Uni<Result> couldNotHaveDecided(JuryVotes jury, Quorum quorum) {
        return check(jury, suspect -> !jury.failed(quorum).seatsCouldHaveDecided(suspect));
    }

    /** Checks that the submission had no part in the failure of any of the first so many votes. */
    Uni<Result> costNoVote(JuryVotes jury, int count) {
        return check(jury, suspect -> IntStream.range(0, count).noneMatch(suspect));
    }

    /** Control calls are made only if the check passes when all of them fail, and fails when none does. */
    private Uni<Result> check(JuryVotes jury, Predicate<IntPredicate> passesWithSuspects) {
        IntPredicate beyondClearing = seat -> isBeyondClearing(jury.votes().get(seat));
        boolean atBest = passesWithSuspects.test(beyondClearing);
        boolean atWorst = passesWithSuspects.test(
                beyondClearing.or(seat -> needsControl(jury.votes().get(seat))));
        if (atWorst || !atBest) {
            return Uni.createFrom().item(new Result(jury, atWorst));
        }
        List<Uni<CheckedVote>> checks = IntStream.range(0, jury.votes().size())
                .mapToObj(seat -> checkVote(jury, seat))
                .toList();
        return Uni.join()
                .all(checks)
                .andFailFast()
                .map(checked -> new Result(
                        new JuryVotes(
                                jury.jury(),
                                jury.tally(),
                                checked.stream().map(CheckedVote::vote).toList()),
                        passesWithSuspects.test(seat -> checked.get(seat).suspect())));
    }

    private Uni<CheckedVote> checkVote(JuryVotes jury, int seat) {
        Vote vote = jury.votes().get(seat);
        return isBeyondClearing(vote) || !needsControl(vote)
                ? Uni.createFrom().item(new CheckedVote(vote, isBeyondClearing(vote)))
                : controls.call(jury.jury(), seat).map(control -> withControl(vote, control));
    }

    private static CheckedVote withControl(Vote vote, Vote control) {
        UsageAccumulator usage = new UsageAccumulator();
        usage.add(vote.getUsage());
        usage.add(control.getUsage());
        Vote.Builder checked = vote.toBuilder().setUsage(usage.total());
        if (!control.hasFailure()) {
            checked.getFailureBuilder()
                    .setMessage(vote.getFailure().getMessage() + "; it answered a call without the submission");
        }
        return new CheckedVote(checked.build(), !control.hasFailure() || failedAs(control, Kind.TIME_BUDGET));
    }

    /** The submission may be what used up the time budget, and no time is left to find out. */
    private static boolean isBeyondClearing(Vote vote) {
        return FailedVotes.isLostToSubmission(vote) || failedAs(vote, Kind.TIME_BUDGET);
    }

    /** A rejected call is not among these, because its vote has already had a control call. */
    private static boolean needsControl(Vote vote) {
        return failedAs(vote, Kind.OUTAGE) || failedAs(vote, Kind.TIMEOUT);
    }

    private static boolean failedAs(Vote vote, Kind kind) {
        return vote.hasFailure()
                && (vote.getFailure().getKind() == kind
                        || vote.getPartsList().stream().anyMatch(part -> failedAs(part, kind)));
    }
}
