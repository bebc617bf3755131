package dev.venire.rubric.contract;

import com.google.common.base.CharMatcher;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.template.TemplateReader;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.Contract;
import dev.venire.v1.FewShot;
import dev.venire.v1.LabelledSubmission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A contract's few-shot examples: labelled submissions, grouped by criterion and then by answer, and shuffled once with
 * the contract's seed.
 *
 * @param count how many examples a judge is shown
 */
public record FewShotExamples(int count, Map<String, SortedMap<Integer, List<Example>>> byCriterion) {
    private static final int DEFAULT_COUNT = 3;
    private static final int MAX_COUNT = 20;

    /** One submission with its label for one criterion. The task is empty if it is the contract's own task. */
    public record Example(String task, ParsedSubmission submission, int answer, String reason) {
        private long length() {
            long text = submission.turns().stream()
                    .mapToLong(turn -> turn.thinking().length() + turn.output().length())
                    .sum();
            return text
                    + task.length()
                    + reason.length()
                    + submission.evidence().source().getSerializedSize();
        }
    }

    static FewShotExamples of(Contract contract, List<CompiledCriterion> criteria, TemplateReader reader) {
        FewShot fewShot = contract.getFewShot();
        int seed = contract.getSeed();
        int count = fewShot.hasCount() ? fewShot.getCount() : DEFAULT_COUNT;
        if (count < 0 || count > MAX_COUNT) {
            throw new InvalidInputException("count", "must be from 0 to " + MAX_COUNT);
        }
        FewShotExamples examples = new FewShotExamples(count, new HashMap<>());
        if (fewShot.getExamplesCount() > 0) {
            Map<String, Scale> scales = criteria.stream()
                    .filter(CompiledCriterion.Judged.class::isInstance)
                    .collect(Collectors.toMap(CompiledCriterion::id, CompiledCriterion::scale));
            Fields.readEach(
                    "examples",
                    fewShot.getExamplesList(),
                    item -> examples.add(item, scales, reader.after(taskOf(item, contract))));
            examples.byCriterion
                    .values()
                    .forEach(groups -> groups.values().forEach(group -> Collections.shuffle(group, new Random(seed))));
        }
        return examples;
    }

    /** The most characters that the examples in this criterion's prompt can have. */
    public long maxLengthFor(CompiledCriterion criterion) {
        SortedMap<Integer, List<Example>> groups = byCriterion.get(criterion.id());
        return groups == null
                ? 0
                : groups.values().stream()
                        .flatMap(List::stream)
                        .map(Example::length)
                        .sorted(Comparator.reverseOrder())
                        .limit(count)
                        .reduce(0L, Long::sum);
    }

    /**
     * Picks the examples for a prompt. It takes one of each answer in turn, so that the examples do not suggest that
     * one answer is more likely. The submission that is being graded is never among them.
     */
    public List<Example> select(CompiledCriterion criterion, ParsedSubmission graded) {
        SortedMap<Integer, List<Example>> groups = byCriterion.get(criterion.id());
        if (groups == null) {
            return List.of();
        }
        List<Iterator<Example>> candidates = groups.values().stream()
                .map(group -> group.stream()
                        .filter(example -> !isSameSubmission(example.submission(), graded))
                        .iterator())
                .toList();
        List<Example> chosen = new ArrayList<>();
        while (chosen.size() < count && candidates.stream().anyMatch(Iterator::hasNext)) {
            candidates.stream()
                    .filter(Iterator::hasNext)
                    .limit(count - chosen.size())
                    .forEach(group -> chosen.add(group.next()));
        }
        return chosen;
    }

    private static boolean isSameSubmission(ParsedSubmission one, ParsedSubmission other) {
        CharMatcher space = CharMatcher.whitespace();
        return space.removeFrom(one.finalOutput()).equals(space.removeFrom(other.finalOutput()))
                && one.evidence()
                        .source()
                        .getDiff()
                        .equals(other.evidence().source().getDiff());
    }

    private static String taskOf(LabelledSubmission item, Contract contract) {
        return item.getTaskPrompt().isEmpty() ? contract.getTaskPrompt() : item.getTaskPrompt();
    }

    private List<Example> add(LabelledSubmission item, Map<String, Scale> scales, TemplateReader reader) {
        ParsedSubmission submission =
                Fields.read("submission", () -> ParsedSubmission.of(item.getSubmission(), reader));
        return Fields.readEach("labels", item.getLabelsList(), label -> {
            Scale scale = scales.get(label.getCriterionId());
            if (scale == null) {
                throw new InvalidInputException(
                        "criterion_id",
                        UnknownNames.message("judged criterion", label.getCriterionId(), scales.keySet()));
            }
            Example example = new Example(
                    item.getTaskPrompt(),
                    submission,
                    Fields.read("label", () -> scale.answerOf(label.getLabel())),
                    label.getReason());
            byCriterion
                    .computeIfAbsent(label.getCriterionId(), id -> new TreeMap<>())
                    .computeIfAbsent(example.answer(), answer -> new ArrayList<>())
                    .add(example);
            return example;
        });
    }
}
