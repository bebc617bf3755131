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
import dev.venire.grading.reply.OptionList;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.client.ModelClient;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.trace.Blame;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Vote;
import dev.venire.v1.Vote.Verdict;
import io.smallrye.mutiny.Uni;
import java.util.function.Supplier;

/**
 * One configured model that votes on criteria. A vote comes from the {@link VoteCache} if it is there. Otherwise the
 * {@link VoteAttempts} call the model through its {@link ModelClient}.
 */
public final class Judge {
    private final JudgeSettings settings;
    private final ModelClient client;
    private final VoteCache cache;
    private final SharedControls controls = new SharedControls();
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
            if (!vote.getOption().isEmpty()) {
                fitOptionToScale(vote, prompt.scale());
            }
            return (settings.weight() == 1 ? vote : vote.setWeight(settings.weight())).build();
        });
    }

    /**
     * Asks the question without the submission, to find out whether an outage depends on it. The result has only the
     * usage and, if this call fails too, a failure.
     *
     * @param sinceNanos when the deliberation began. A control call that has ended since then stands in for this one.
     */
    public Uni<Vote> callWithoutSubmission(CriterionPrompt prompt, CallOptions options, long sinceNanos) {
        PromptPrefix prefix = prompt.viewFor(settings).prefix();
        CriterionPrompt.Question question = prompt.questionFor(identity, 0, prefix);
        ModelCall call = newCall(prefix, question.text(), question.format().schema(), options);
        UsageAccumulator usage = new UsageAccumulator();
        return options.deadline()
                .runOrElse(
                        () -> new ControlCall(this, options, usage).afterOutage(call, sinceNanos),
                        () -> outOfTime(Blame.OUTAGE).vote())
                .map(result -> result.toBuilder()
                        .clearVerdict()
                        .setUsage(usage.total())
                        .build());
    }

    /**
     * A cached vote may come from another contract with the same prompt. A prompt shows neither a label's exact white
     * space nor which options count as abstaining, so both are taken from this grade's scale.
     */
    private static void fitOptionToScale(Vote.Builder vote, Scale scale) {
        vote.setOption(OptionList.labelShownAlike(vote.getOption(), scale.allLabels()));
        if (scale.abstentions().contains(vote.getOption())) {
            vote.setVerdict(Verdict.CANNOT_ASSESS);
        }
    }

    /** Builds the question and its cache key, and looks the vote up. On a miss, the cache has the model asked. */
    private Uni<VoteCache.Result> lookUpVote(
            CriterionPrompt prompt, CallOptions options, PromptContext.View view, int sample, UsageAccumulator usage) {
        if (prompt.context().promptOptions().forbidBlindVotes()
                && !view.unseenAttachments().isEmpty()) {
            String message = "cannot see " + view.unseenAttachments().get(0)
                    + ", and may not vote without it; if its model can read it, set the judge's images or pdfs to true";
            return Uni.createFrom().item(new VoteCache.Result(failedVote(Kind.CANNOT_SEE, message), false));
        }
        CriterionPrompt.Question question = prompt.questionFor(identity, sample, view.prefix());
        HashCode key = startCacheKey(view.prefix())
                .putBytes(question.digest().asBytes())
                .putInt(sample)
                .hash();
        VoteAttempts attempts = new VoteAttempts(this, prompt.context(), question, options, usage);
        return options.deadline()
                .runOrElse(
                        () -> cached(key, options, () -> attempts.ask(view.prefix())),
                        () -> outOfTime(attempts.blameForRunningOutOfTime()));
    }

    /** Gets the vote from the cache, or else by asking the model. */
    Uni<VoteCache.Result> cached(HashCode key, CallOptions options, Supplier<Uni<Vote>> askModel) {
        return options.bypassCache()
                ? askModel.get().map(vote -> new VoteCache.Result(vote, false))
                : cache.get(key, askModel);
    }

    VoteCache.Result outOfTime(Blame blame) {
        return new VoteCache.Result(
                failedVote(Kind.TIME_BUDGET, blame, "no vote within the request's time budget"), false);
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

    SharedControls controls() {
        return controls;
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
        return failedVote(kind, Blame.of(kind), message);
    }

    Vote failedVote(Kind kind, Blame blame, String message) {
        String advised = blame == Blame.SETUP ? SetupAdvice.addTo(message, kind, settings) : message;
        return Vote.newBuilder()
                .setFailure(Failures.of(kind, blame, settings.name() + ": " + advised))
                .build();
    }
}
