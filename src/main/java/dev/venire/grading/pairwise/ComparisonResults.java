package dev.venire.grading.pairwise;

import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Comparison;
import dev.venire.v1.Comparison.Winner;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Failure;
import dev.venire.v1.Grade;
import dev.venire.v1.PairResult;
import dev.venire.v1.Vote;
import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds a {@link Comparison} from the juries' results on a pair of submissions. */
final class ComparisonResults {
    static final double TIE_CONFIDENCE = 0.5;

    private static final int FORMAT_VERSION = 1;

    private ComparisonResults() {}

    /** A jury without a majority abstains, and in a comparison that counts as a tie. */
    static PairResult resultOf(CriterionResult decided) {
        PairResult.Builder result = PairResult.newBuilder()
                .setId(decided.getId())
                .setDecidedBy(decided.getDecidedBy())
                .setEscalated(decided.getEscalated())
                .addAllVotes(decided.getVotesList());
        if (!decided.hasVerdict()) {
            return result.setFailure(decided.getFailure()).build();
        }
        Winner winner = decided.hasValue() ? Winner.valueOf(decided.getOption()) : Winner.TIE;
        List<Vote> decidingVotes = decided.getVotesList().stream()
                .filter(vote -> vote.getJury().equals(decided.getDecidedBy()))
                .toList();
        result.setWinner(winner)
                .setBiasDetected(winner == Winner.TIE && decidingVotes.stream().anyMatch(ComparisonResults::flipped));
        if (result.getBiasDetected() || !decided.hasValue()) {
            return result.setConfidence(TIE_CONFIDENCE).build();
        }
        meanConfidence(decidingVotes.stream()
                        .filter(vote -> vote.getOption().equals(winner.name()))
                        .toList())
                .ifPresent(result::setConfidence);
        return result.build();
    }

    static Comparison fill(Comparison.Builder comparison, List<PairResult> criteria, PairResult overall) {
        List<PairResult> all =
                Stream.concat(criteria.stream(), Stream.of(overall)).toList();
        List<Vote> votes =
                all.stream().flatMap(result -> result.getVotesList().stream()).toList();
        List<Failure> failures = all.stream()
                .filter(PairResult::hasFailure)
                .map(PairResult::getFailure)
                .toList();
        UsageAccumulator usage = new UsageAccumulator();
        votes.forEach(vote -> usage.add(vote.getUsage()));
        if (overall.hasWinner()) {
            comparison.setWinner(overall.getWinner());
        }
        if (overall.hasConfidence()) {
            comparison.setConfidence(overall.getConfidence());
        }
        if (!failures.isEmpty()) {
            // An outage on a criterion cannot have cost the comparison its winner.
            boolean outageMatters = !overall.hasFailure() || Blame.of(overall.getFailure()) == Blame.OUTAGE;
            comparison.setFailure(Failures.combine(failures, outageMatters));
        }
        return comparison
                .setStatus(failures.isEmpty() ? Grade.Status.GRADED : Grade.Status.INCOMPLETE)
                .setBiasDetected(overall.getBiasDetected())
                .addAllCriteria(criteria)
                .setOverall(overall)
                .putAllFlipRates(votes.stream()
                        .filter(Vote::hasVerdict)
                        .collect(Collectors.groupingBy(
                                Vote::getJudge, TreeMap::new, Collectors.averagingInt(vote -> flipped(vote) ? 1 : 0))))
                .setUsage(usage.total())
                .setSimulated(votes.stream().anyMatch(Vote::getSimulated))
                .setFormatVersion(FORMAT_VERSION)
                .build();
    }

    static OptionalDouble meanConfidence(List<Vote> votes) {
        return votes.stream()
                .filter(Vote::hasConfidence)
                .mapToDouble(Vote::getConfidence)
                .average();
    }

    /** Whether the judge changed its answer when the submissions were swapped, which shows position bias. */
    private static boolean flipped(Vote vote) {
        return vote.hasVerdict()
                && !vote.getParts(0).getOption().equals(vote.getParts(1).getOption());
    }
}
