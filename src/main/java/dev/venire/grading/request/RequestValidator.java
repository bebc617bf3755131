package dev.venire.grading.request;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import com.google.protobuf.Message;
import dev.venire.config.policy.PolicySettings;
import dev.venire.grading.contracts.ContractRegistry;
import dev.venire.grading.jury.Policy;
import dev.venire.grading.prompt.Prompts;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Task;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/** Validates a request and resolves its policies, before anything is spent on it. */
public final class RequestValidator {
    private static final int GRADE_FORMAT_VERSION = 1;

    private static final ParsedSubmission EMPTY_SUBMISSION = ParsedSubmission.of(Submission.getDefaultInstance());

    private final Map<String, Policy> policies;
    private final ContractRegistry contracts;

    public RequestValidator(Map<String, PolicySettings> policies, ContractRegistry contracts) {
        this.policies = ImmutableMap.copyOf(Maps.transformValues(policies, Policy::of));
        this.contracts = contracts;
    }

    /**
     * The named contract is what the request's name resolved to, or the inline contract that a batch stored by hash.
     */
    public ResolvedRequest validate(GradeRequest request, Optional<CompiledContract> namedContract) {
        return validateWithoutSubmission(request, namedContract).withSubmission("submission", request.getSubmission());
    }

    /** Validates what the submissions of a group share. The result has an empty submission. */
    public ResolvedRequest validateWithoutSubmission(GradeRequest request, Optional<CompiledContract> namedContract) {
        return validateShared(request, namedContract, List.of(request.getAuthorFamily()), false);
    }

    /** Validates what the two submissions of a comparison share. The result has an empty submission. */
    public ResolvedRequest validateWithoutSubmissions(CompareRequest pair, Optional<CompiledContract> namedContract) {
        if (!pair.hasA() || !pair.hasB()) {
            throw new InvalidInputException(pair.hasA() ? "b" : "a", "is required; its text may be empty");
        }
        return validateShared(copyFields(pair), namedContract, List.of(pair.getAFamily(), pair.getBFamily()), true);
    }

    private ResolvedRequest validateShared(
            GradeRequest request,
            Optional<CompiledContract> namedContract,
            List<String> families,
            boolean isComparison) {
        Limits.checkId("request_id", request.getRequestId());
        Limits.checkId("task_id", request.getTaskId());
        CompiledContract contract = contract(request, namedContract);
        Map<String, Policy> resolved = policiesOf(request, contract, families);
        // The request's own policy also judges a comparison's overall winner, gaming, and the cause of a failure.
        if (isComparison ? !resolved.isEmpty() : contract.gamingOptions().needsJury()) {
            resolved.computeIfAbsent(
                    ResolvedRequest.REQUEST_POLICY,
                    unused -> policy("policy", policyName(request)).excluding(families));
        }
        if (!request.hasSubmission()) {
            throw new InvalidInputException("submission", "is required; its text may be empty");
        }
        Grade header = echo(request)
                .setContractHash(contract.hash())
                .setPolicy(policyName(request))
                .setPromptVersion(Prompts.VERSION)
                .build();
        return new ResolvedRequest(
                header,
                contract,
                resolved,
                EMPTY_SUBMISSION,
                request.getBypassCache(),
                deadline(request.getTimeBudgetMs()));
    }

    /** What a group's submissions have in common, as a request with an empty submission. */
    public static GradeRequest sharedPart(GradeGroupRequest group) {
        if (group.getSubmissionsCount() == 0) {
            throw new InvalidInputException("submissions", "needs at least one submission");
        }
        Limits.checkCount("submissions", group.getSubmissionsCount(), Limits.MAX_GROUP_SUBMISSIONS);
        return copyFields(group);
    }

    /** Makes a request with an empty submission, and with each field of the message that a request also has. */
    private static GradeRequest copyFields(Message message) {
        GradeRequest.Builder request = GradeRequest.newBuilder().setSubmission(Submission.getDefaultInstance());
        message.getAllFields()
                .forEach((field, value) -> Optional.ofNullable(
                                GradeRequest.getDescriptor().findFieldByName(field.getName()))
                        .ifPresent(same -> request.setField(same, value)));
        return request.build();
    }

    /** The fields that a grade repeats from its request, even if the request is rejected. */
    public static Grade.Builder echo(GradeRequest request) {
        Grade.Builder grade = Grade.newBuilder()
                .setFormatVersion(GRADE_FORMAT_VERSION)
                .setRequestId(
                        request.getRequestId().isEmpty() ? UUID.randomUUID().toString() : request.getRequestId())
                .setTaskId(request.getTaskId())
                .setContractName(request.getContractName());
        return request.hasMetadata() ? grade.setMetadata(request.getMetadata()) : grade;
    }

    private static OptionalLong deadline(int budgetMillis) {
        if (budgetMillis < 0) {
            throw new InvalidInputException("time_budget_ms", "may not be negative");
        }
        return budgetMillis == 0
                ? OptionalLong.empty()
                : OptionalLong.of(System.nanoTime() + budgetMillis * 1_000_000L);
    }

    private CompiledContract contract(GradeRequest request, Optional<CompiledContract> namedContract) {
        String name = request.getContractName();
        if (request.hasContract() == (!name.isEmpty() || namedContract.isPresent())) {
            throw new InvalidInputException(
                    "contract",
                    name.isEmpty()
                            ? "is required, or else contract_name"
                            : "cannot be given together with contract_name");
        }
        if (!name.isEmpty() && namedContract.isEmpty()) {
            throw new InvalidInputException("contract_name", contracts.describeUnknown(name));
        }
        Task supplied = Task.of(
                request.getTaskPrompt(),
                request.getTaskMessagesList(),
                request.getReferenceAnswer(),
                request.getReferenceAnswersList());
        return Fields.read(
                        "contract",
                        () -> namedContract
                                .orElseGet(() -> CompiledContract.of(request.getContract()))
                                .withTask(supplied))
                .withTaskAttachments();
    }

    private Map<String, Policy> policiesOf(GradeRequest request, CompiledContract contract, List<String> families) {
        if (!policyName(request).equals(PolicySettings.DEFAULT_NAME)) {
            policy("policy", request.getPolicy());
        }
        Map<String, Policy> resolved = new HashMap<>(2);
        for (int i = 0; i < contract.criteria().size(); i++) {
            if (contract.criteria().get(i) instanceof CompiledCriterion.Judged judged
                    && !resolved.containsKey(judged.policy())) {
                Policy policy = judged.policy().isEmpty()
                        ? policy("policy", policyName(request))
                        : policy("contract.criteria[" + i + "].policy", judged.policy());
                resolved.put(judged.policy(), policy.excluding(families));
            }
        }
        return resolved;
    }

    private Policy policy(String field, String name) {
        Policy policy = policies.get(name);
        if (policy == null) {
            String hint = policies.isEmpty() ? "; judges need a configuration, given with --config" : "";
            throw new InvalidInputException(field, UnknownNames.message("policy", name, policies.keySet()) + hint);
        }
        return policy;
    }

    private static String policyName(GradeRequest request) {
        return request.getPolicy().isEmpty() ? PolicySettings.DEFAULT_NAME : request.getPolicy();
    }
}
