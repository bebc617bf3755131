package dev.venire.grading.judge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.config.provider.Api;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.grading.cache.VoteCache;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.reply.CitationChecker;
import dev.venire.grading.reply.GroundedFormat;
import dev.venire.grading.reply.ParseResult;
import dev.venire.grading.reply.ReplyFormat;
import dev.venire.grading.reply.ReplyReader;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.client.ModelClient;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Unicode;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/**
 * One configured model that votes on criteria. A vote comes from the {@link VoteCache} if it is there. Otherwise the
 * model is called through its {@link ModelClient}, and called once more if its reply holds no usable verdict.
 */
public final class Judge {
    /** Raises the output cap after a reply was cut off. Reasoning can use up the cap before the answer begins. */
    private static final int OUTPUT_CAP_MULTIPLIER = 4;

    private final JudgeSettings settings;
    private final ModelClient client;
    private final VoteCache cache;
    /** A hash of the prompts' version and of the settings that can change a vote. */
    private final byte[] identity;

    public Judge(JudgeSettings settings, ModelClient client, VoteCache cache) {
        this.settings = settings;
        this.client = client;
        this.cache = cache;
        this.identity = Hashing.sha256()
                .hashString(Prompts.VERSION + settings.identity(), UTF_8)
                .asBytes();
    }

    /**
     * Gets this judge's vote. The {@code Uni} never fails: without a verdict, the vote holds a failure that says why.
     *
     * @param sample distinguishes repeated votes on the same prompt, each of which has its own cache entry
     */
    public Uni<Vote> vote(CriterionPrompt prompt, CallOptions options, String jury, int sample) {
        PromptContext.View view = prompt.viewFor(settings);
        UsageAccumulator usage = new UsageAccumulator();
        long startNanos = System.nanoTime();
        return lookUpVote(prompt, options, view, sample, usage).map(result -> {
            Vote.Builder vote = withCallDetails(result, usage, startNanos)
                    .setJury(jury)
                    .addAllUnseenAttachments(view.unseenAttachments());
            // The prompt does not say which options count as abstaining, so the cached vote cannot record that.
            if (prompt.scale().abstentions().contains(vote.getOption())) {
                vote.setVerdict(Verdict.CANNOT_ASSESS);
            }
            return (settings.weight() == 1 ? vote : vote.setWeight(settings.weight())).build();
        });
    }

    /** Builds the question and its cache key, and looks the vote up. On a miss, the cache calls {@link #askModel}. */
    private Uni<VoteCache.Result> lookUpVote(
            CriterionPrompt prompt, CallOptions options, PromptContext.View view, int sample, UsageAccumulator usage) {
        if (prompt.context().promptOptions().forbidBlindVotes()
                && !view.unseenAttachments().isEmpty()) {
            String message = "cannot see " + view.unseenAttachments().get(0) + ", and the contract forbids blind votes";
            return Uni.createFrom().item(new VoteCache.Result(failedVote(Kind.CANNOT_SEE, message), false));
        }
        CriterionPrompt.Question question = prompt.questionFor(identity, sample, view.prefix());
        HashCode key = startCacheKey(view.prefix())
                .putBytes(question.digest().asBytes())
                .putInt(sample)
                .hash();
        return throughCache(key, options, () -> askModel(prompt.context(), options, view.prefix(), question, usage));
    }

    /** Gets the vote from the cache, or else by asking the model. At the deadline it gives a failed vote instead. */
    Uni<VoteCache.Result> throughCache(HashCode key, CallOptions options, Supplier<Uni<Vote>> askModel) {
        return options.deadline()
                .runOrElse(
                        () -> options.bypassCache()
                                ? askModel.get().map(vote -> new VoteCache.Result(vote, false))
                                : cache.get(key, askModel),
                        () -> new VoteCache.Result(
                                failedVote(Kind.TIME_BUDGET, "no vote within the request's time budget"), false));
    }

    /** Calls the model, and calls it a second time if it replied without a usable verdict. */
    private Uni<Vote> askModel(
            PromptContext context,
            CallOptions options,
            PromptPrefix prefix,
            CriterionPrompt.Question question,
            UsageAccumulator usage) {
        ModelCall call = newCall(prefix, question.text(), question.format().schema(), options);
        return client.call(call, usage).chain(outcome -> {
            Vote vote = toVote(outcome, question.format(), context);
            return outcome instanceof Outcome.Reply reply && !vote.hasVerdict()
                    ? client.call(secondAttempt(call, reply, vote.getFailure().getKind()), usage)
                            .map(second -> toVote(second, question.format(), context))
                    : Uni.createFrom().item(vote);
        });
    }

    /**
     * Adjusts a call for whatever went wrong with its reply. It adds a reminder, raises the output cap if the reply was
     * cut off, and drops the schema if the reply was empty: some servers return empty content whenever they get one.
     */
    private static ModelCall secondAttempt(ModelCall call, Outcome.Reply reply, Kind failure) {
        return new ModelCall(
                call.prefix(),
                call.question() + (failure == Kind.UNGROUNDED ? GroundedFormat.RETRY_REMINDER : Prompts.RETRY_REMINDER),
                reply.text().isBlank() && !reply.cutOff() ? null : call.schema(),
                call.maxOutputTokens() * (reply.cutOff() ? OUTPUT_CAP_MULTIPLIER : 1),
                call.priority(),
                call.retryAllowed());
    }

    private Vote toVote(Outcome outcome, ReplyFormat format, PromptContext context) {
        if (outcome instanceof Outcome.Fault fault) {
            return failedVote(fault.kind(), fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        if (reply.cutOff()) {
            return failedVote(Kind.CUT_OFF, "the reply ran into the output cap; see max-output-tokens");
        }
        ParseResult result = ReplyReader.read(reply.text(), format, context.echoDetector());
        if (result instanceof ParseResult.Parsed parsed) {
            if (format instanceof GroundedFormat
                    && CitationChecker.allInvented(parsed.vote(), context.shownSubmission())) {
                return failedVote(
                        Kind.UNGROUNDED,
                        "cites only lines that the diff does not have: "
                                + Excerpt.oneLine(
                                        String.join("; ", parsed.vote().getEvidenceList()), 300));
            }
            return parsed.vote().toBuilder().setSimulated(reply.simulated()).build();
        }
        String problem = ((ParseResult.Unreadable) result).problem();
        String excerpt = reply.text().isBlank() ? "" : ": " + Unicode.toWellFormed(Excerpt.oneLine(reply.text(), 300));
        return failedVote(Kind.UNREADABLE, problem + excerpt);
    }

    /** Adds what the cache does not hold: the judge's name and model, and this request's usage and latency. */
    Vote.Builder withCallDetails(VoteCache.Result result, UsageAccumulator usage, long startNanos) {
        if (result.cached()) {
            usage.addCacheHit();
        }
        return result.vote().toBuilder()
                .setJudge(settings.name())
                .setModel(settings.model())
                .setCached(result.cached())
                .setUsage(usage.total())
                .setLatencyMs(Math.round((System.nanoTime() - startNanos) / 1e5) / 10.0)
                .setSimulated(
                        result.vote().getSimulated() || settings.provider().api() == Api.SIMULATED);
    }

    public JudgeSettings settings() {
        return settings;
    }

    /** The client of this judge's model, for calls that are not votes. */
    public ModelClient client() {
        return client;
    }

    /** A call with this judge's settings. The schema is sent only if the judge uses structured output. */
    public ModelCall newCall(PromptPrefix prefix, String question, String schema, CallOptions options) {
        return new ModelCall(
                prefix,
                question,
                settings.structuredOutput() ? schema : null,
                settings.maxOutputTokens(),
                options.priority(),
                options.retry());
    }

    /** Starts a cache key with this judge's identity and the prompt's prefix. */
    Hasher startCacheKey(PromptPrefix prefix) {
        return Hashing.sha256()
                .newHasher()
                .putBytes(identity)
                .putBytes(prefix.digest().asBytes());
    }

    Vote failedVote(Kind kind, String message) {
        return Vote.newBuilder()
                .setFailure(Failures.of(kind, settings.name() + ": " + message))
                .build();
    }
}
