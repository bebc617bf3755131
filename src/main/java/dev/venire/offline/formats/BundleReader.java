package dev.venire.offline.formats;

import static dev.venire.support.input.InvalidInputException.quote;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.venire.offline.dataset.ContractLinter;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.Contract;
import dev.venire.v1.Contract.CannotAssess;
import dev.venire.v1.Criterion;
import dev.venire.v1.ExactMatch;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * Reads an AsymmetryZero bundle as one contract for each task. A bundle is either a folder with {@code tasks.json} and
 * {@code answers.json}, or a single file.
 */
final class BundleReader {
    private static final String TASKS_FILE = "tasks.json";
    private static final String ANSWERS_FILE = "answers.json";

    private final ReferenceFiles files;
    private final ExactMatch.Mode matchMode;
    private final Map<String, Contract> tasks = new LinkedHashMap<>();
    private final Map<String, Contract> contracts = new LinkedHashMap<>();
    private final List<String> warnings = new ArrayList<>();

    private BundleReader(ReferenceFiles files, ExactMatch.Mode matchMode) {
        this.files = files;
        this.matchMode = matchMode;
    }

    static boolean isBundleFolder(Path folder) {
        return Files.exists(folder.resolve(TASKS_FILE)) || Files.exists(folder.resolve(ANSWERS_FILE));
    }

    static boolean isFileOfBundleFolder(Path file) {
        return Set.of(TASKS_FILE, ANSWERS_FILE).contains(String.valueOf(file.getFileName()))
                && Files.exists(file.resolveSibling(TASKS_FILE))
                && Files.exists(file.resolveSibling(ANSWERS_FILE));
    }

    static boolean isSingleFileBundle(JsonNode document) {
        JsonNode first = document.isArray() ? document.path(0) : document;
        return LenientObject.hasAnyKey(first, "task") && LenientObject.hasAnyKey(first, "criteria");
    }

    /** Reads a single-file bundle. That format has no task ids, so a task without one gets its position, from 0. */
    static Dataset readSingleFile(Path file, JsonNode document, ExactMatch.Mode matchMode) {
        BundleReader bundle =
                new BundleReader(new ReferenceFiles(Workload.folderOf(file), Workload.folderOf(file)), matchMode);
        LenientObject.list(
                "",
                document.isArray()
                        ? document
                        : JsonNodeFactory.instance.arrayNode().add(document),
                entry -> {
                    String id = entry.trimmedText("task_id", "id").orElse(Integer.toString(bundle.contracts.size()));
                    return bundle.addContract(
                            id, Contract.newBuilder().setTaskPrompt(entry.requireText("task")), entry);
                });
        return bundle.toDataset();
    }

    static Dataset readFolder(Path folder, ExactMatch.Mode matchMode) {
        BundleReader bundle = new BundleReader(new ReferenceFiles(folder, folder.resolve("refs")), matchMode);
        DocumentReader.read(
                folder.resolve(TASKS_FILE),
                tasks -> tasks.isObject()
                        ? new LenientObject(tasks).list("prompts", bundle::addTask)
                        : LenientObject.list("", tasks, bundle::addTask));
        DocumentReader.read(
                folder.resolve(ANSWERS_FILE), answers -> LenientObject.list("", answers, bundle::addAnswer));
        for (String id : bundle.tasks.keySet()) {
            if (!bundle.contracts.containsKey(id)) {
                throw new InvalidInputException(
                        folder.resolve(ANSWERS_FILE).toString(), "has no criteria for task " + quote(id));
            }
        }
        return bundle.toDataset();
    }

    private Dataset toDataset() {
        if (contracts.isEmpty()) {
            throw new InvalidInputException(files.bundle().toString(), "has no tasks");
        }
        return new Dataset("an AsymmetryZero bundle", contracts, null, warnings);
    }

    private String addTask(LenientObject task) {
        Contract.Builder contract =
                Contract.newBuilder().setTaskPrompt(task.requireText("task_prompt", "prompt", "task"));
        return Dataset.putUnique(
                tasks, "task_id", idOf(task), withReference(contract, task).build());
    }

    private String addAnswer(LenientObject answer) {
        String id = idOf(answer);
        Contract task = tasks.get(id);
        if (task == null) {
            throw new InvalidInputException("task_id", UnknownNames.message("task", id, tasks.keySet()));
        }
        return addContract(id, task.toBuilder(), answer);
    }

    private String addContract(String id, Contract.Builder task, LenientObject answer) {
        withReference(task, answer).setPassThreshold(threshold(answer)).setCannotAssess(CannotAssess.ZERO);
        answer.list("criteria", entry -> task.addCriteria(criterion(entry, task.getCriteriaCount() + 1)));
        Contract contract = Dataset.buildValidated(task);
        BigDecimal weightSum = ContractLinter.positiveWeightSum(contract);
        if (weightSum.doubleValue() != 100
                && !ContractLinter.lint(contract).contains(ContractLinter.weightSumWarning(weightSum))) {
            warnings.add("task " + quote(id) + ": " + ContractLinter.weightSumWarning(weightSum));
        }
        if (contract.getPassThreshold() > 0 && contract.getPassThreshold() <= 0.01) {
            warnings.add("task " + quote(id) + ": passThreshold is on 0–100, so this one is 1% or less");
        }
        return Dataset.putUnique(contracts, "task_id", id, contract);
    }

    private Contract.Builder withReference(Contract.Builder contract, LenientObject entry) {
        entry.text("reference_file")
                .filter(name -> contract.getReferencesList().stream()
                        .noneMatch(known -> known.getName().equals(name)))
                .map(files::read)
                .ifPresent(contract::addReferences);
        return contract;
    }

    private Criterion criterion(LenientObject entry, int number) {
        String text = entry.requireText("semanticPrompt", "description", "name");
        Criterion.Builder criterion = Criterion.newBuilder()
                .setId(entry.trimmedText("id").orElse("c" + number))
                .setName(entry.text("name").orElse(""))
                .setWeight(entry.number("weight")
                        .orElseThrow(() -> new InvalidInputException(
                                "weight", entry.has("points") ? "is required; `points` is not read" : "is required")));
        String type = entry.text("grader_type").orElse("llm-judge");
        return switch (type.toLowerCase(Locale.ROOT).replaceAll("[^a-z]", "")) {
            case "llmjudge" -> criterion.setRequirement(text).build();
            case "exactmatch" ->
                criterion
                        .setExactMatch(
                                ExactMatch.newBuilder().setReference(text).setMode(matchMode))
                        .build();
            default ->
                throw new InvalidInputException(
                        "grader_type", UnknownNames.message("type", type, List.of("ExactMatch", "llm-judge")));
        };
    }

    private static double threshold(LenientObject answer) {
        double percent = answer.number("passThreshold").orElse(100.0);
        if (percent < 0 || percent > 100) {
            throw new InvalidInputException("passThreshold", "must be from 0 to 100");
        }
        return BigDecimal.valueOf(percent).movePointLeft(2).doubleValue();
    }

    private static String idOf(LenientObject entry) {
        return entry.requireText("task_id").strip();
    }
}
