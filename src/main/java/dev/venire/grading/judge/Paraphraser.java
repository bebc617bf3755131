package dev.venire.grading.judge;

import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.prompt.SubmissionDelimiter;
import dev.venire.grading.reply.ReplyScanner;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.function.Supplier;

/**
 * Asks a judge to reword a criterion, for the paraphrase perturbation. The submission is neither shown nor reworded,
 * because it could steer its own rewording, and a rewording could fix its faults.
 *
 * <p>The protobuf schema carries a paraphrase as a {@link Vote} whose verdict is CHOSEN and whose reason is the new
 * wording. It is therefore cached, billed and traced like a vote.
 */
public record Paraphraser(Judge judge) {
    public Uni<Vote> paraphrase(String requirement, CallOptions options) {
        UsageAccumulator usage = new UsageAccumulator();
        long startNanos = System.nanoTime();
        PromptPrefix prefix = new PromptPrefix(
                Prompts.PARAPHRASE_INSTRUCTIONS,
                List.of(),
                "Reword this." + Prompts.CRITERION_HEADING + SubmissionDelimiter.escapeControlTokens(requirement),
                false);
        ModelCall call = judge.newCall(prefix, Prompts.PARAPHRASE_FORMAT, Prompts.PARAPHRASE_SCHEMA, options);
        Supplier<Uni<Vote>> askModel =
                () -> judge.client().call(call, usage).map(outcome -> toVote(outcome, requirement));
        return options.deadline()
                .runOrElse(
                        () -> judge.cached(judge.startCacheKey(prefix).hash(), options, askModel),
                        () -> judge.outOfTime(Blame.OUTAGE))
                .map(result -> judge.withCallDetails(result, usage, startNanos).build());
    }

    /** The call does not include the submission, so its failures never name the submission as a possible cause. */
    private Vote toVote(Outcome outcome, String original) {
        if (outcome instanceof Outcome.Fault fault) {
            return Blame.of(fault.kind()) == Blame.SUBMISSION
                    ? cannotReword(fault.message())
                    : judge.failedVote(fault.kind(), fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        String text = new ReplyScanner(reply.text(), "text")
                .objects().stream()
                        .reduce((earlier, later) -> later)
                        .map(object -> object.answers().get(0).strip())
                        .orElse("");
        return text.isEmpty() || text.equalsIgnoreCase(original.strip())
                ? cannotReword("gave no new wording of the criterion")
                : Vote.newBuilder()
                        .setVerdict(Vote.Verdict.CHOSEN)
                        .setReason(Unicode.toWellFormed(text))
                        .setSimulated(reply.simulated())
                        .build();
    }

    private Vote cannotReword(String problem) {
        return judge.failedVote(
                Failure.Kind.BAD_CALL, problem + " (reword the criterion, or name another judge in paraphrase-by)");
    }
}
