package dev.venire.grading.judge;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import dev.venire.config.provider.Api;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.grading.cache.VoteCache;
import dev.venire.grading.prompt.CriterionPrompt;
import dev.venire.grading.prompt.PromptContext;
import dev.venire.grading.prompt.Prompts;
import dev.venire.grading.prompt.SubmissionDelimiter;
import dev.venire.grading.reply.CitationChecker;
import dev.venire.grading.reply.GroundedFormat;
import dev.venire.grading.reply.ParseResult;
import dev.venire.grading.reply.ReplyFormat;
import dev.venire.grading.reply.ReplyReader;
import dev.venire.grading.reply.ReplyScanner;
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
import java.util.List;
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
    public Uni<Vote> vote(CriterionPrompt question, String jury, int sample) {
        PromptContext.View view = question.context().viewFor(settings);
        UsageAccumulator usage = new UsageAccumulator();
        long start = System.nanoTime();
        return find(question, view, sample, usage).map(found -> {
            Vote.Builder vote = signed(found, usage, start).setJury(jury).addAllUnseenAttachments(view.unseen());
            // Which options abstain is no part of the prompt, so it cannot be part of the cached vote.
            if (question.scale().abstentions().contains(vote.getOption())) {
                vote.setVerdict(Verdict.CANNOT_ASSESS);
            }
            return (settings.weight() == 1 ? vote : vote.setWeight(settings.weight())).build();
        });
    }

    /**
     * A question's criterion in other words, as the reason of a vote, and cached like one. The submission is neither shown
     * nor reworded: it could steer its own rewording, and a rewording could mend its faults.
     */
    public Uni<Vote> paraphrase(CriterionPrompt question) {
        UsageAccumulator usage = new UsageAccumulator();
        long start = System.nanoTime();
        CallOptions options = question.context().options();
        PromptPrefix prefix = new PromptPrefix(
                Prompts.PARAPHRASING,
                List.of(),
                "Reword this." + Prompts.CRITERION_HEADING + SubmissionDelimiter.defused(question.requirement()),
                false);
        ModelCall call = new ModelCall(
                prefix,
                Prompts.PARAPHRASE_FORMAT,
                settings.structuredOutput() ? Prompts.PARAPHRASE_SCHEMA : null,
                settings.maxOutputTokens(),
                options.priority(),
                options.retry());
        HashCode key = Hashing.sha256()
                .newHasher()
                .putBytes(identity)
                .putBytes(prefix.digest().asBytes())
                .hash();
        return cachedOr(
                        key,
                        options,
                        () -> model.call(call, usage).map(outcome -> reworded(outcome, question.requirement())))
                .map(found -> signed(found, usage, start).build());
    }

    /** Asks the model for something other than a vote. Nothing is cached. */
    public Uni<Outcome> write(
            String instructions, String material, String request, String schema, UsageAccumulator usage) {
        PromptPrefix prefix = new PromptPrefix(instructions, List.of(), SubmissionDelimiter.defused(material), false);
        return model.call(
                new ModelCall(
                        prefix,
                        request,
                        settings.structuredOutput() ? schema : null,
                        settings.maxOutputTokens(),
                        CallOptions.ONE_OFF.priority(),
                        true),
                usage);
    }

    private Uni<VoteCache.Found> find(
            CriterionPrompt question, PromptContext.View view, int sample, UsageAccumulator usage) {
        if (question.context().promptOptions().forbidBlindVotes()
                && !view.unseen().isEmpty()) {
            String why = "cannot see " + view.unseen().get(0) + ", and the contract forbids blind votes";
            return Uni.createFrom().item(new VoteCache.Found(failed(Kind.CANNOT_SEE, why), false));
        }
        CriterionPrompt.Wording wording = question.wordingFor(identity, sample, view.prefix());
        HashCode key = Hashing.sha256()
                .newHasher()
                .putBytes(identity)
                .putBytes(view.prefix().digest().asBytes())
                .putBytes(wording.digest().asBytes())
                .putInt(sample)
                .hash();
        return cachedOr(
                key, question.context().options(), () -> ask(question.context(), view.prefix(), wording, usage));
    }

    private Vote.Builder signed(VoteCache.Found found, UsageAccumulator usage, long start) {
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

    /** The submission had no part in the call, so no failure of it is one that a submission could cause. */
    private Vote reworded(Outcome outcome, String original) {
        if (outcome instanceof Outcome.Fault fault) {
            return failed(
                    Failures.of(fault.kind(), "").getSubmissionMayBeCause() ? Kind.BAD_CALL : fault.kind(),
                    fault.message());
        }
        Outcome.Reply reply = (Outcome.Reply) outcome;
        String text = new ReplyScanner(reply.text(), "text")
                .objects().stream()
                        .reduce((earlier, later) -> later)
                        .map(found -> found.answers().get(0).strip())
                        .orElse("");
        return text.isEmpty() || text.equalsIgnoreCase(original.strip())
                ? failed(Kind.BAD_CALL, "gave no new wording of the criterion")
                : Vote.newBuilder()
                        .setVerdict(Verdict.CHOSEN)
                        .setReason(Unicode.wellFormed(text))
                        .setSimulated(reply.simulated())
                        .build();
    }

    private Uni<VoteCache.Found> cachedOr(HashCode key, CallOptions options, Supplier<Uni<Vote>> ask) {
        return options.deadline()
                .limit(
                        () -> options.bypassCache()
                                ? ask.get().map(vote -> new VoteCache.Found(vote, false))
                                : cache.get(key, ask),
                        () -> new VoteCache.Found(
                                failed(Kind.TIME_BUDGET, "no vote within the request's time budget"), false));
    }

    private Uni<Vote> ask(
            PromptContext context, PromptPrefix prefix, CriterionPrompt.Wording wording, UsageAccumulator usage) {
        String schema = settings.structuredOutput() ? wording.format().schema() : null;
        ModelCall call = new ModelCall(
                prefix,
                wording.text(),
                schema,
                settings.maxOutputTokens(),
                context.options().priority(),
                context.options().retry());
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

    private Vote failed(Kind kind, String why) {
        return Vote.newBuilder()
                .setFailure(Failures.of(kind, settings.name() + ": " + why))
                .build();
    }
}
