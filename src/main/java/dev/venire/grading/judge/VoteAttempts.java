package dev.venire.grading.judge;

import com.google.common.base.CharMatcher;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.reply.CitationChecker;
import dev.venire.grading.reply.GroundedFormat;
import dev.venire.grading.reply.ParseResult;
import dev.venire.grading.reply.ReplyReader;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import io.smallrye.mutiny.Uni;
import java.util.Set;

/**
 * The attempts at one vote: a call to the model, and a second one if its reply holds no usable verdict. The submission
 * may be why a second attempt is needed, so it must gain nothing from one.
 */
final class VoteAttempts {
    /** Raises the output cap after a reply was cut off. Reasoning can use up the cap before the answer begins. */
    private static final int OUTPUT_CAP_MULTIPLIER = 4;

    /** A reply that ends in this much white space is taken to be stuck in it. */
    private static final int STUCK_WHITESPACE_LENGTH = 16;

    private sealed interface Reading {}

    /** A reply that gave no vote, and the answers in it that a second reply has to agree with. */
    private record BadReply(Kind kind, String problem, Set<Vote> possibleAnswers) implements Reading {}

    private record GoodReply(Vote vote) implements Reading {}

    private final Judge judge;
    private final PromptContext context;
    private final CriterionPrompt.Question question;
    private final CallOptions options;
    private final UsageAccumulator usage;
    private volatile boolean hadBadReply;

    VoteAttempts(
            Judge judge,
            PromptContext context,
            CriterionPrompt.Question question,
            CallOptions options,
            UsageAccumulator usage) {
        this.judge = judge;
        this.context = context;
        this.question = question;
        this.options = options;
        this.usage = usage;
    }

    Uni<Vote> ask(PromptPrefix prefix) {
        ModelCall call =
                judge.newCall(prefix, question.text(), question.format().schema(), options);
        return judge.client().call(call, usage).chain(outcome -> {
            if (outcome instanceof Outcome.Fault fault) {
                return new ControlCall(judge, options, usage).failedVote(call, fault);
            }
            judge.controls().recordReply();
            Outcome.Reply reply = (Outcome.Reply) outcome;
            Reading reading = read(reply);
            return reading instanceof GoodReply good
                    ? Uni.createFrom().item(good.vote())
                    : askAgain(call, reply, (BadReply) reading);
        });
    }

    /** Who is to blame if the time budget ends now. */
    Blame blameForRunningOutOfTime() {
        return hadBadReply ? Blame.SUBMISSION : Blame.OUTAGE;
    }

    private Uni<Vote> askAgain(ModelCall call, Outcome.Reply reply, BadReply first) {
        hadBadReply = true;
        if (first.possibleAnswers().size() > 1) {
            return Uni.createFrom().item(judge.failedVote(first.kind(), first.problem()));
        }
        return judge.client()
                .call(secondCall(call, reply, first.kind()), usage)
                .map(outcome -> outcome instanceof Outcome.Fault fault
                        ? afterFailedRetry(first, fault)
                        : afterSecondReply(first, read((Outcome.Reply) outcome)));
    }

    /**
     * Adjusts a call for whatever went wrong with its reply. It adds a reminder, raises the output cap if the reply was
     * cut off, and drops the schema if that may be what broke the reply.
     */
    private static ModelCall secondCall(ModelCall call, Outcome.Reply reply, Kind failure) {
        return new ModelCall(
                call.prefix(),
                call.question() + (failure == Kind.UNGROUNDED ? GroundedFormat.RETRY_REMINDER : Prompts.RETRY_REMINDER),
                schemaMayBeCause(reply) ? null : call.schema(),
                call.maxOutputTokens() * (reply.cutOff() ? OUTPUT_CAP_MULTIPLIER : 1),
                call.priority(),
                call.retryAllowed());
    }

    /**
     * Some servers return empty content whenever they get a schema. And a schema allows any amount of white space
     * between two tokens, which a model may write without end. A reply that is empty and cut off is neither: reasoning
     * used up its cap.
     */
    private static boolean schemaMayBeCause(Outcome.Reply reply) {
        String text = reply.text();
        int contentLength = CharMatcher.whitespace().negate().lastIndexIn(text) + 1;
        return text.isEmpty()
                ? !reply.cutOff()
                : contentLength == 0 || text.length() - contentLength >= STUCK_WHITESPACE_LENGTH;
    }

    /**
     * The provider had just accepted the first call, so it is the changed call that is rejected or takes too long. Only
     * a fault of the account, which would have stopped any call, takes the blame from the submission.
     */
    private Vote afterFailedRetry(BadReply first, Outcome.Fault fault) {
        return Blame.of(fault.kind()) == Blame.SETUP && !fault.isUnexplainedRejection()
                ? judge.failedVote(fault.kind(), fault.message())
                : judge.failedVote(
                        first.kind(),
                        first.problem() + "; the second attempt failed as " + fault.kind() + ": " + fault.message());
    }

    private Vote afterSecondReply(BadReply first, Reading second) {
        if (second instanceof BadReply bad) {
            return judge.failedVote(bad.kind(), bad.problem());
        }
        Vote vote = ((GoodReply) second).vote();
        boolean agrees = first.possibleAnswers().stream()
                .allMatch(answer -> answer.getVerdict() == vote.getVerdict()
                        && answer.getOption().equals(vote.getOption()));
        return agrees
                ? vote
                : judge.failedVote(first.kind(), first.problem() + "; the second reply gave another verdict");
    }

    private Reading read(Outcome.Reply reply) {
        if (reply.cutOff()) {
            return new BadReply(Kind.CUT_OFF, "the reply ran into the output cap; see max-output-tokens", Set.of());
        }
        ParseResult result = ReplyReader.read(reply.text(), question.format(), context.echoDetector());
        if (result instanceof ParseResult.Unreadable unreadable) {
            String excerpt =
                    reply.text().isBlank() ? "" : ": " + Unicode.toWellFormed(Excerpt.oneLine(reply.text(), 300));
            return new BadReply(Kind.UNREADABLE, unreadable.problem() + excerpt, unreadable.possibleAnswers());
        }
        Vote vote = ((ParseResult.Parsed) result).vote();
        if (question.format() instanceof GroundedFormat
                && CitationChecker.allInvented(vote, context.shownSubmission())) {
            String citations = Excerpt.oneLine(String.join("; ", vote.getEvidenceList()), 300);
            return new BadReply(
                    Kind.UNGROUNDED, "cites only lines that the diff does not have: " + citations, Set.of());
        }
        return new GoodReply(vote.toBuilder().setSimulated(reply.simulated()).build());
    }
}
