package dev.venire.rubric.voting;

import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Failure;
import dev.venire.v1.Vote;
import java.util.List;

/** Makes one vote of several by the same judge. */
public final class VoteMerger {
    private VoteMerger() {}

    /** The failure that speaks for those among the votes that failed, of which there is one at least. */
    public static Failure failureOf(List<Vote> votes) {
        return Failures.combine(
                votes.stream().filter(Vote::hasFailure).map(Vote::getFailure).toList());
    }

    /** Everything but the answer. */
    public static Vote.Builder of(List<Vote> parts) {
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
