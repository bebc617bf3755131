package dev.venire.grading.judge;

import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.prompt.SubmissionDelimiter;
import dev.venire.grading.reply.ReplyScanner;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;

/**
 * Has a judge reword a criterion, for the paraphrase perturbation. The submission is neither shown nor reworded: it could
 * steer its own rewording, and a rewording could mend its faults.
 *
 * <p>The schema carries a paraphrase as a {@link Vote} whose verdict is CHOSEN and whose reason is the new wording. So it
 * is cached, billed and traced as a vote is.
 */
public record Paraphraser(Judge judge) {
    public Uni<Vote> paraphrase(String requirement, CallOptions options) {
        UsageAccumulator usage = new UsageAccumulator();
        long start = System.nanoTime();
        PromptPrefix prefix = new PromptPrefix(
                Prompts.PARAPHRASING,
                List.of(),
                "Reword this." + Prompts.CRITERION_HEADING + SubmissionDelimiter.defused(requirement),
                false);
        ModelCall call = judge.newCall(prefix, Prompts.PARAPHRASE_FORMAT, Prompts.PARAPHRASE_SCHEMA, options);
        return judge.cachedOr(
                        judge.cacheKey(prefix).hash(),
                        options,
                        () -> judge.model().call(call, usage).map(outcome -> read(outcome, requirement)))
                .map(found -> judge.signed(found, usage, start).build());
    }

    /** The submission had no part in the call, so no failure of the call may be blamed on it. */
    private Vote read(Outcome outcome, String original) {
        if (outcome instanceof Outcome.Fault fault) {
            return judge.failed(
                    Failures.of(fault.kind(), "").getSubmissionMayBeCause() ? Failure.Kind.BAD_CALL : fault.kind(),
                    fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        String text = new ReplyScanner(reply.text(), "text")
                .objects().stream()
                        .reduce((earlier, later) -> later)
                        .map(found -> found.answers().get(0).strip())
                        .orElse("");
        return text.isEmpty() || text.equalsIgnoreCase(original.strip())
                ? judge.failed(Failure.Kind.BAD_CALL, "gave no new wording of the criterion")
                : Vote.newBuilder()
                        .setVerdict(Vote.Verdict.CHOSEN)
                        .setReason(Unicode.wellFormed(text))
                        .setSimulated(reply.simulated())
                        .build();
    }
}
