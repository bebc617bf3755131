package dev.venire.rubric.voting;

import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Failure;
import dev.venire.v1.Vote;
import java.util.List;

/** Merges several votes by the same judge into one. */
public final class VoteMerger {
    private VoteMerger() {}

    /**
     * Picks the failure to report for votes that are all needed, of which at least one failed. An outage in one does
     * not excuse the submission for another, since the merged vote would have failed without the outage too.
     */
    public static Failure failureOf(List<Vote> votes) {
        return Failures.combine(
                votes.stream().filter(Vote::hasFailure).map(Vote::getFailure).toList(), false);
    }

    /** Starts the merged vote, with its parts and their total usage. The caller sets the answer. */
    public static Vote.Builder merge(List<Vote> parts) {
        UsageAccumulator usage = new UsageAccumulator();
        parts.forEach(part -> usage.add(part.getUsage()));
        Vote first = parts.get(0);
        Vote.Builder vote = Vote.newBuilder()
                .setJudge(first.getJudge())
                .setJury(first.getJury())
                .setModel(first.getModel())
                .setCached(parts.stream().allMatch(Vote::getCached))
                .setSimulated(parts.stream().anyMatch(Vote::getSimulated))
                .setLatencyMs(
                        parts.stream().mapToDouble(Vote::getLatencyMs).max().orElseThrow())
                .addAllUnseenAttachments(first.getUnseenAttachmentsList())
                .setUsage(usage.total())
                .addAllParts(parts);
        return first.hasWeight() ? vote.setWeight(first.getWeight()) : vote;
    }
}
