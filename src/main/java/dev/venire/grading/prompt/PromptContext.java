package dev.venire.grading.prompt;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import dev.venire.config.provider.JudgeSettings;
import dev.venire.grading.reply.EchoedVerdictDetector;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.JudgePromptOptions;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.submission.SubmissionView;
import dev.venire.v1.Evidence;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** All that judges are shown of one grade before the criterion: the task, its references and the submission. */
public final class PromptContext {
    /**
     * The dossier as one kind of judge gets it.
     *
     * @param unseen the attachments that such a judge is only told of
     */
    public record View(PromptPrefix prefix, List<String> unseen) {}

    private record Sight(boolean images, boolean pdfs) {
        boolean takesIn(ReferenceMaterial.Attachment attachment) {
            return attachment.isPdf() ? pdfs : images;
        }
    }

    private final CompiledContract contract;
    private final List<ParsedSubmission> works;
    private final List<SubmissionView> exhibits;
    private final String byline;
    private final Supplier<String> submission;

    private final EchoedVerdictDetector quotations;
    private final Map<Object, PromptContext> variants = new ConcurrentHashMap<>(0);
    private final Map<Sight, View> views = new ConcurrentHashMap<>(2);

    public PromptContext(CompiledContract contract, ParsedSubmission submission) {
        this(contract, List.of(submission), List.of(new SubmissionView(submission, List.of())), "");
    }

    public static PromptContext ofPair(CompiledContract contract, ParsedSubmission first, ParsedSubmission second) {
        return new PromptContext(
                contract,
                List.of(first, second),
                List.of(new SubmissionView(first, List.of()), new SubmissionView(second, List.of())),
                "");
    }

    /** The works are whole, and the exhibits are what is shown of them. */
    private PromptContext(
            CompiledContract contract, List<ParsedSubmission> works, List<SubmissionView> exhibits, String byline) {
        boolean showThinking = contract.promptOptions().showThinking();
        this.contract = contract;
        this.works = works;
        this.exhibits = exhibits;
        this.byline = byline;

        this.submission = Suppliers.memoize(() -> byline
                + (works.size() == 1
                        ? Prompts.submission(shown(), showThinking)
                        : PairPrompts.submissions(shown(), exhibits.get(1).submission(), showThinking)));
        this.quotations = new EchoedVerdictDetector(() -> exhibits.stream()
                .flatMap(each -> each.submission().turns().stream())
                .map(turn -> showThinking ? turn.thinking() + "\n" + turn.output() : turn.output())
                .collect(joining("\n")));
    }

    /** Criteria that see the same parts share one dossier, and so one prefix. */
    PromptContext showing(List<Evidence.Part> parts) {
        return parts.isEmpty()
                        && works.stream()
                                .allMatch(submission -> submission.evidence().isEmpty())
                ? this
                : variants.computeIfAbsent(
                        parts,
                        unused -> with(
                                works.stream()
                                        .map(submission -> SubmissionView.of(
                                                submission,
                                                parts,
                                                promptOptions().evidenceLimit()))
                                        .toList(),
                                byline));
    }

    PromptContext spacedOut() {
        return variants.computeIfAbsent(
                "",
                unused -> with(
                        exhibits.stream()
                                .map(each ->
                                        new SubmissionView(Perturbations.spacedOut(each.submission()), each.cuts()))
                                .toList(),
                        byline));
    }

    PromptContext withByline(String other) {
        return variants.computeIfAbsent(other, unused -> with(exhibits, other));
    }

    List<String> cuts() {
        return exhibits.get(0).cuts();
    }

    public ParsedSubmission shown() {
        return exhibits.get(0).submission();
    }

    /** What a judge that sees only text is shown. */
    View textView() {
        return views.computeIfAbsent(new Sight(false, false), this::compose);
    }

    public View viewFor(JudgeSettings judge) {
        boolean matters = !promptOptions().materials().isEmpty();
        return views.computeIfAbsent(new Sight(matters && judge.images(), matters && judge.pdfs()), this::compose);
    }

    public EchoedVerdictDetector quotations() {
        return quotations;
    }

    ParsedSubmission submission() {
        return works.get(0);
    }

    public JudgePromptOptions promptOptions() {
        return contract.promptOptions();
    }

    private PromptContext with(List<SubmissionView> others, String otherByline) {
        return new PromptContext(contract, works, others, otherByline);
    }

    private View compose(Sight sight) {
        List<PromptPrefix.Part> parts = new ArrayList<>();
        List<String> unseen = new ArrayList<>();
        StringBuilder text = new StringBuilder(Prompts.section(
                        "Guidelines for grading", promptOptions().guidelines()))
                .append(Prompts.section("Task", contract.task().prompt()))
                .append(Prompts.section(
                        "Reference answer, which the author did not see",
                        contract.task().referenceAnswer()));
        for (ReferenceMaterial material : promptOptions().materials()) {
            text.append(Prompts.referenceHeading(material));
            if (material instanceof ReferenceMaterial.Text reference) {
                text.append(reference.text());
            } else if (material instanceof ReferenceMaterial.Attachment attachment && sight.takesIn(attachment)) {
                parts.add(new PromptPrefix.Text(text.toString()));
                parts.add(new PromptPrefix.File(attachment));
                text.setLength(0);
            } else if (material instanceof ReferenceMaterial.Attachment attachment) {
                text.append(Prompts.unseen(attachment));
                unseen.add(attachment.name());
            }
            text.append("\n\n");
        }
        // Anthropic refuses a block that is only white space.
        if (!text.toString().isBlank()) {
            parts.add(new PromptPrefix.Text(text.toString()));
        }
        PromptPrefix prefix = new PromptPrefix(
                works.size() == 1 ? Prompts.INSTRUCTIONS : PairPrompts.INSTRUCTIONS,
                parts,
                submission.get(),
                contract.judgedCriteria() > 1);
        return new View(prefix, List.copyOf(unseen));
    }
}
