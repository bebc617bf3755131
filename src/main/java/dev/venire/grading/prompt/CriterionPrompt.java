package dev.venire.grading.prompt;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.Lists;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.venire.config.policy.SamplingSettings;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.grading.reply.GroundedFormat;
import dev.venire.grading.reply.ReplyFormat;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.TokenEstimates;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.JudgePromptOptions;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.submission.SubmissionView;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One criterion of one grade, as it is put to judges. */
public final class CriterionPrompt {
    /** The question as one judge reads it. */
    public record Wording(String text, HashCode digest, ReplyFormat format) {}

    private final PromptContext context;
    private final CompiledCriterion.Judged criterion;
    private final String body;
    private final boolean reversed;
    private final @Nullable Wording forAll;

    public CriterionPrompt(PromptContext context, CompiledCriterion.Judged criterion) {
        this(context.showing(criterion.judging().sees()), criterion, criterion.requirement(), false);
    }

    private CriterionPrompt(
            PromptContext context, CompiledCriterion.Judged criterion, String requirement, boolean reversed) {
        this(
                context,
                criterion,
                examples(context, criterion) + Prompts.CRITERION_HEADING + requirement,
                reversed,
                formatOf(criterion, reversed));
    }

    private CriterionPrompt(
            PromptContext context,
            CompiledCriterion.Judged criterion,
            String body,
            boolean reversed,
            @Nullable ReplyFormat formatForAll) {
        this.context = context;
        this.criterion = criterion;
        this.body = body;
        this.reversed = reversed;
        this.forAll = formatForAll == null ? null : worded(body, formatForAll);
    }

    public static CriterionPrompt ofPair(PromptContext context, CompiledCriterion.Judged criterion, String respect) {
        return new CriterionPrompt(
                context.showing(criterion.judging().sees()),
                criterion,
                Prompts.CRITERION_HEADING + respect,
                false,
                new ReplyFormat.Winners());
    }

    /** The same question in another prompt. The paraphrase is used only by the perturbation of that name. */
    public CriterionPrompt perturbed(SamplingSettings.Perturbation perturbation, int sample, String paraphrase) {
        return switch (perturbation) {
            case FORMATTING -> new CriterionPrompt(context.spacedOut(), criterion, criterion.requirement(), false);
            case NAMES ->
                new CriterionPrompt(
                        context.withByline(Perturbations.byline(sample)), criterion, criterion.requirement(), false);
            case OPTION_ORDER -> new CriterionPrompt(context, criterion, criterion.requirement(), true);
            case PARAPHRASE -> new CriterionPrompt(context, criterion, SubmissionDelimiter.defused(paraphrase), false);
        };
    }

    /** A number from 0 to 1 that is as good as random, and the same whenever this question is put. */
    public double lot() {
        long hash = Hashing.murmur3_128()
                .newHasher()
                .putBytes(context.textView().prefix().digest().asBytes())
                .putString(body, UTF_8)
                .hash()
                .asLong();
        return new SplittableRandom(hash).nextDouble();
    }

    /** The system message and the user's, unless they depend on the judge. */
    public Optional<List<String>> prompt() {
        PromptContext.View view = context.textView();
        return forAll == null || !view.unseen().isEmpty()
                ? Optional.empty()
                : Optional.of(List.of(Prompts.INSTRUCTIONS, view.prefix().text() + forAll.text()));
    }

    /** What was left out of the evidence for being too long. */
    public List<String> cuts() {
        return context.cuts();
    }

    public PromptContext.View viewFor(JudgeSettings judge) {
        return context.viewFor(judge);
    }

    public String requirement() {
        return criterion.requirement();
    }

    public PromptContext context() {
        return context;
    }

    public Scale scale() {
        return criterion.scale();
    }

    /** Judges favour some positions, so each gets the options in its own order, which a replay gets again. */
    public Wording wordingFor(byte[] judge, int sample, PromptPrefix prefix) {
        if (forAll != null) {
            return forAll;
        }
        List<String> shown = new ArrayList<>(criterion.scale().menu());
        if (!context.promptOptions().keepOptionOrder()) {
            Hasher seed = Hashing.murmur3_128(context.promptOptions().seed())
                    .newHasher()
                    .putBytes(judge)
                    .putInt(sample);
            seed.putBytes(prefix.digest().asBytes()).putString(criterion.requirement(), UTF_8);
            Collections.shuffle(shown, new Random(seed.hash().asLong()));
        }
        return worded(body, new ReplyFormat.Options(reversed ? Lists.reverse(shown) : shown));
    }

    /** The size of the question, for estimates. */
    public int estimatedTokens() {
        return TokenEstimates.estimate((forAll != null ? forAll : worded(body, new ReplyFormat.Options(scale().menu())))
                .text()
                .length());
    }

    private static String examples(PromptContext context, CompiledCriterion.Judged criterion) {
        JudgePromptOptions promptOptions = context.promptOptions();
        return Prompts.examples(
                promptOptions.examples().select(criterion, context.submission()),
                criterion.scale(),
                submission -> SubmissionView.of(submission, criterion.judging().sees(), promptOptions.evidenceLimit())
                        .submission(),
                promptOptions.showThinking());
    }

    /** There is none for all judges where each gets its own order of options. */
    private static @Nullable ReplyFormat formatOf(CompiledCriterion.Judged criterion, boolean reversed) {
        ReplyFormat.Verdicts verdicts = new ReplyFormat.Verdicts(reversed);
        return criterion.scale().type() != Scale.Type.BINARY
                ? null
                : criterion.judging().grounded() ? new GroundedFormat(verdicts) : verdicts;
    }

    private static Wording worded(String body, ReplyFormat format) {
        String text = body + format.instructions();
        return new Wording(text, Hashing.sha256().hashString(text, UTF_8), format);
    }
}
