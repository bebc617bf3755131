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

/** Gets one model's vote: from the cache if it was paid for already, and otherwise by asking, twice at the most. */
public final class Judge {
    /** Reasoning can use up an output cap before the answer begins. */
    private static final int LARGER_CAP = 4;

    private final JudgeSettings settings;
    private final ModelClient model;
    private final VoteCache cache;
    private final byte[] identity;

    public Judge(JudgeSettings settings, ModelClient model, VoteCache cache) {
        this.settings = settings;
        this.model = model;
        this.cache = cache;
        this.identity = Hashing.sha256()
                .hashString(Prompts.VERSION + settings.identity(), UTF_8)
                .asBytes();
    }

    /** Never fails: a judge that gave no verdict gives a vote that says why. */
    public Uni<Vote> vote(CriterionPrompt question, CallOptions options, String jury, int sample) {
        PromptContext.View view = question.context().viewFor(settings);
        UsageAccumulator usage = new UsageAccumulator();
        long start = System.nanoTime();
        return find(question, options, view, sample, usage).map(found -> {
            Vote.Builder vote = signed(found, usage, start).setJury(jury).addAllUnseenAttachments(view.unseen());
            // Which options abstain is no part of the prompt, so it cannot be part of the cached vote.
            if (question.scale().abstentions().contains(vote.getOption())) {
                vote.setVerdict(Verdict.CANNOT_ASSESS);
            }
            return (settings.weight() == 1 ? vote : vote.setWeight(settings.weight())).build();
        });
    }

    public JudgeSettings settings() {
        return settings;
    }

    /** The judge's model, for calls that are not votes. */
    public ModelClient model() {
        return model;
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

    /** The start of a cache key: who is asked, and the prefix of the prompt. */
    Hasher cacheKey(PromptPrefix prefix) {
        return Hashing.sha256()
                .newHasher()
                .putBytes(identity)
                .putBytes(prefix.digest().asBytes());
    }

    private Uni<VoteCache.Found> find(
            CriterionPrompt question,
            CallOptions options,
            PromptContext.View view,
            int sample,
            UsageAccumulator usage) {
        if (question.context().promptOptions().forbidBlindVotes()
                && !view.unseen().isEmpty()) {
            String why = "cannot see " + view.unseen().get(0) + ", and the contract forbids blind votes";
            return Uni.createFrom().item(new VoteCache.Found(failed(Kind.CANNOT_SEE, why), false));
        }
        CriterionPrompt.Wording wording = question.wordingFor(identity, sample, view.prefix());
        HashCode key = cacheKey(view.prefix())
                .putBytes(wording.digest().asBytes())
                .putInt(sample)
                .hash();
        return cachedOr(key, options, () -> ask(question.context(), options, view.prefix(), wording, usage));
    }

    Vote.Builder signed(VoteCache.Found found, UsageAccumulator usage, long start) {
        if (found.cached()) {
            usage.addCacheHit();
        }
        return found.vote().toBuilder()
                .setJudge(settings.name())
                .setModel(settings.model())
                .setCached(found.cached())
                .setUsage(usage.total())
                .setLatencyMs(Math.round((System.nanoTime() - start) / 1e5) / 10.0)
                .setSimulated(found.vote().getSimulated() || settings.provider().api() == Api.SIMULATED);
    }

    Uni<VoteCache.Found> cachedOr(HashCode key, CallOptions options, Supplier<Uni<Vote>> ask) {
        return options.deadline()
                .limit(
                        () -> options.bypassCache()
                                ? ask.get().map(vote -> new VoteCache.Found(vote, false))
                                : cache.get(key, ask),
                        () -> new VoteCache.Found(
                                failed(Kind.TIME_BUDGET, "no vote within the request's time budget"), false));
    }

    private Uni<Vote> ask(
            PromptContext context,
            CallOptions options,
            PromptPrefix prefix,
            CriterionPrompt.Wording wording,
            UsageAccumulator usage) {
        ModelCall call = newCall(prefix, wording.text(), wording.format().schema(), options);
        return model.call(call, usage).chain(outcome -> {
            Vote vote = read(outcome, wording.format(), context);
            return outcome instanceof Outcome.Reply reply && !vote.hasVerdict()
                    ? model.call(again(call, reply, vote.getFailure().getKind()), usage)
                            .map(second -> read(second, wording.format(), context))
                    : Uni.createFrom().item(vote);
        });
    }

    /** The second call mends what it can. Some servers give empty content whenever they are sent a schema. */
    private static ModelCall again(ModelCall call, Outcome.Reply reply, Kind failure) {
        return new ModelCall(
                call.prefix(),
                call.question() + (failure == Kind.UNGROUNDED ? GroundedFormat.REMINDER : Prompts.REMINDER),
                reply.text().isBlank() && !reply.cutOff() ? null : call.schema(),
                call.maxOutputTokens() * (reply.cutOff() ? LARGER_CAP : 1),
                call.priority(),
                call.retry());
    }

    private Vote read(Outcome outcome, ReplyFormat format, PromptContext context) {
        if (outcome instanceof Outcome.Fault fault) {
            return failed(fault.kind(), fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        if (reply.cutOff()) {
            return failed(Kind.CUT_OFF, "the reply ran into the output cap; see max-output-tokens");
        }
        ParseResult reading = ReplyReader.read(reply.text(), format, context.quotations());
        if (reading instanceof ParseResult.Clear clear) {
            if (format instanceof GroundedFormat && CitationChecker.allInvented(clear.vote(), context.shown())) {
                return failed(
                        Kind.UNGROUNDED,
                        "cites only lines that the diff does not have: "
                                + Excerpt.line(String.join("; ", clear.vote().getEvidenceList()), 300));
            }
            return clear.vote().toBuilder().setSimulated(reply.simulated()).build();
        }
        String problem = ((ParseResult.Unclear) reading).problem();
        String shown = reply.text().isBlank() ? "" : ": " + Unicode.wellFormed(Excerpt.line(reply.text(), 300));
        return failed(Kind.UNREADABLE, problem + shown);
    }

    Vote failed(Kind kind, String why) {
        return Vote.newBuilder()
                .setFailure(Failures.of(kind, settings.name() + ": " + why))
                .build();
    }
}
