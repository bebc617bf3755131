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

/** The prompt for one criterion of one grade: the prefix from a {@link PromptContext}, followed by a question. */
public final class CriterionPrompt {
    /** The end of a prompt as one judge gets it: any examples, the criterion, and the instructions for the reply. */
    public record Question(String text, HashCode digest, ReplyFormat format) {}

    private final PromptContext context;
    private final CompiledCriterion.Judged criterion;
    /** The question without the instructions for the reply. */
    private final String body;
    /** Whether the possible answers are listed in reverse order. */
    private final boolean reversed;
    /** The question that all judges get. It is null if each judge gets the options in its own order. */
    private final @Nullable Question sharedQuestion;

    public CriterionPrompt(PromptContext context, CompiledCriterion.Judged criterion) {
        this(context.withEvidenceParts(criterion.judging().sees()), criterion, criterion.requirement(), false);
    }

    private CriterionPrompt(
            PromptContext context, CompiledCriterion.Judged criterion, String requirement, boolean reversed) {
        this(
                context,
                criterion,
                examples(context, criterion) + Prompts.CRITERION_HEADING + requirement,
                reversed,
                sharedFormatOf(criterion, reversed));
    }

    private CriterionPrompt(
            PromptContext context,
            CompiledCriterion.Judged criterion,
            String body,
            boolean reversed,
            @Nullable ReplyFormat sharedFormat) {
        this.context = context;
        this.criterion = criterion;
        this.body = body;
        this.reversed = reversed;
        this.sharedQuestion = sharedFormat == null ? null : toQuestion(body, sharedFormat);
    }

    /** A prompt that asks which of two submissions is better, in the respect that {@code comparison} describes. */
    public static CriterionPrompt ofPair(PromptContext context, CompiledCriterion.Judged criterion, String comparison) {
        return new CriterionPrompt(
                context.withEvidenceParts(criterion.judging().sees()),
                criterion,
                Prompts.CRITERION_HEADING + comparison,
                false,
                new ReplyFormat.Winners());
    }

    /** This prompt with one perturbation applied. Only {@code PARAPHRASE} uses the paraphrase. */
    public CriterionPrompt perturbed(SamplingSettings.Perturbation perturbation, int sample, String paraphrase) {
        return switch (perturbation) {
            case FORMATTING ->
                new CriterionPrompt(context.withExtraWhitespace(), criterion, criterion.requirement(), false);
            case NAMES ->
                new CriterionPrompt(
                        context.withByline(Perturbations.byline(sample)), criterion, criterion.requirement(), false);
            case OPTION_ORDER -> new CriterionPrompt(context, criterion, criterion.requirement(), true);
            case PARAPHRASE ->
                new CriterionPrompt(context, criterion, SubmissionDelimiter.escapeControlTokens(paraphrase), false);
        };
    }

    /** A pseudo-random number from 0 to 1 that depends only on the prompt. Spot checks sample by it. */
    public double spotCheckDraw() {
        long hash = Hashing.murmur3_128()
                .newHasher()
                .putBytes(context.textView().prefix().digest().asBytes())
                .putString(body, UTF_8)
                .hash()
                .asLong();
        return new SplittableRandom(hash).nextDouble();
    }

    /** The system and user messages. The result is empty if they differ from judge to judge. */
    public Optional<List<String>> messages() {
        PromptContext.View view = context.textView();
        return sharedQuestion == null || !view.unseenAttachments().isEmpty()
                ? Optional.empty()
                : Optional.of(List.of(Prompts.INSTRUCTIONS, view.prefix().text() + sharedQuestion.text()));
    }

    /** Describes the parts of the evidence that were left out because they were too long. */
    public List<String> cuts() {
        return context.cuts();
    }

    public PromptContext.View viewFor(JudgeSettings judge) {
        return context.viewFor(judge);
    }

    public PromptContext context() {
        return context;
    }

    public Scale scale() {
        return criterion.scale();
    }

    /**
     * The question for one judge. Judges favour certain positions in a list, so each gets the options in its own
     * shuffled order. The shuffle is seeded, so that a replay gets the same order.
     */
    public Question questionFor(byte[] judgeIdentity, int sample, PromptPrefix prefix) {
        if (sharedQuestion != null) {
            return sharedQuestion;
        }
        List<String> labels = new ArrayList<>(criterion.scale().allLabels());
        if (!context.promptOptions().keepOptionOrder()) {
            Hasher seed = Hashing.murmur3_128(context.promptOptions().seed())
                    .newHasher()
                    .putBytes(judgeIdentity)
                    .putInt(sample);
            seed.putBytes(prefix.digest().asBytes()).putString(criterion.requirement(), UTF_8);
            Collections.shuffle(labels, new Random(seed.hash().asLong()));
        }
        return toQuestion(body, new ReplyFormat.Options(reversed ? Lists.reverse(labels) : labels));
    }

    /** The estimated size of the question, without the prefix. */
    public int estimatedTokens() {
        return TokenEstimates.estimate((sharedQuestion != null
                        ? sharedQuestion
                        : toQuestion(body, new ReplyFormat.Options(scale().allLabels())))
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

    /** The reply format for all judges, or null for a criterion with options, whose order differs by judge. */
    private static @Nullable ReplyFormat sharedFormatOf(CompiledCriterion.Judged criterion, boolean reversed) {
        ReplyFormat.Verdicts verdicts = new ReplyFormat.Verdicts(reversed);
        return criterion.scale().type() != Scale.Type.BINARY
                ? null
                : criterion.judging().grounded() ? new GroundedFormat(verdicts) : verdicts;
    }

    private static Question toQuestion(String body, ReplyFormat format) {
        String text = body + format.instructions();
        return new Question(text, Hashing.sha256().hashString(text, UTF_8), format);
    }
}
