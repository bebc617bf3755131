package dev.venire.grading.request;

import com.google.protobuf.Message;
import dev.venire.config.policy.Policy;
import dev.venire.grading.prompt.Prompts;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.rubric.contract.CompiledCriterion;
import dev.venire.rubric.contract.Task;
import dev.venire.rubric.submission.ParsedSubmission;
import dev.venire.rubric.trace.Failures;
import dev.venire.rubric.trace.UsageAccumulator;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.UnknownNames;
import dev.venire.v1.CompareRequest;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import io.smallrye.mutiny.Uni;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.UUID;

/** Checks a request and resolves its names, before anything is spent on it. */
public final class RequestValidator {
    private static final int GRADE_FORMAT_VERSION = 1;

    private static final ParsedSubmission NO_WORK = ParsedSubmission.of(Submission.getDefaultInstance());

    private final Map<String, Policy> policies;
    private final ContractRegistry library;

    public RequestValidator(Map<String, Policy> policies, ContractRegistry library) {
        this.policies = policies;
        this.library = library;
    }

    /** For where there is no database. */
    public ResolvedRequest accept(GradeRequest request) {
        return accept(request, library.inFolder(request.getContractName()));
    }

    /** The contract is the one that the request's name stands for, or that a batch took out of the request. */
    public ResolvedRequest accept(GradeRequest request, Optional<CompiledContract> found) {
        ResolvedRequest shared = acceptShared(request, found);
        return shared.with(Fields.one("submission", () -> shared.contract().parse(request.getSubmission())));
    }

    /** All but the submission, which is left empty. */
    public ResolvedRequest acceptShared(GradeRequest request, Optional<CompiledContract> found) {
        return accept(request, found, List.of(request.getAuthorFamily()), false);
    }

    /** The same, with the request's name standing for the contract of this hash. */
    public Uni<ResolvedRequest> acceptSharedUnder(GradeRequest request, String hash) {
        return library.find(hash).map(found -> acceptShared(request, found));
    }

    /** One assignment for each of the two submissions. */
    public List<ResolvedRequest> accept(CompareRequest pair, Optional<CompiledContract> found) {
        if (!pair.hasA() || !pair.hasB()) {
            throw new InvalidInputException(pair.hasA() ? "b" : "a", "is required; its text may be empty");
        }
        ResolvedRequest shared = accept(sameFields(pair), found, List.of(pair.getAFamily(), pair.getBFamily()), true);
        return List.of(
                shared.at(0, Fields.one("a", () -> shared.contract().parse(pair.getA()))),
                shared.at(1, Fields.one("b", () -> shared.contract().parse(pair.getB()))));
    }

    private ResolvedRequest accept(
            GradeRequest request, Optional<CompiledContract> found, List<String> families, boolean alsoOverall) {
        Limits.checkId("request_id", request.getRequestId());
        Limits.checkId("task_id", request.getTaskId());
        CompiledContract contract = contract(request, found);
        Map<String, Policy> resolved = policiesOf(request, contract, families);
        if (alsoOverall ? !resolved.isEmpty() : contract.gamingOptions().needsJury()) {
            resolved.computeIfAbsent(
                    "", own -> policy("policy", policyName(request)).without(families));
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
                header, contract, resolved, NO_WORK, request.getBypassCache(), due(request.getTimeBudgetMs()));
    }

    /** What a group's submissions have in common, as a request with an empty submission. */
    public static GradeRequest sharedPart(GradeGroupRequest group) {
        if (group.getSubmissionsCount() == 0) {
            throw new InvalidInputException("submissions", "needs at least one submission");
        }
        Limits.checkCount("submissions", group.getSubmissionsCount(), Limits.MAX_GROUP_SUBMISSIONS);
        return sameFields(group);
    }

    /** A request with an empty submission, and with every field of the message that has the same name. */
    private static GradeRequest sameFields(Message message) {
        GradeRequest.Builder request = GradeRequest.newBuilder().setSubmission(Submission.getDefaultInstance());
        message.getAllFields()
                .forEach((field, value) -> Optional.ofNullable(
                                GradeRequest.getDescriptor().findFieldByName(field.getName()))
                        .ifPresent(same -> request.setField(same, value)));
        return request.build();
    }

    /** The fields of a request that come back on its grade, even if it is rejected. */
    public static Grade.Builder echo(GradeRequest request) {
        Grade.Builder grade = Grade.newBuilder()
                .setFormatVersion(GRADE_FORMAT_VERSION)
                .setRequestId(
                        request.getRequestId().isEmpty() ? UUID.randomUUID().toString() : request.getRequestId())
                .setTaskId(request.getTaskId())
                .setContractName(request.getContractName());
        return request.hasMetadata() ? grade.setMetadata(request.getMetadata()) : grade;
    }

    public static Grade rejected(Grade.Builder header, InvalidInputException problem) {
        return header.setStatus(Grade.Status.REJECTED)
                .setFailure(Failures.of(Kind.INVALID_REQUEST, String.valueOf(problem.getMessage())))
                .setUsage(new UsageAccumulator().total())
                .build();
    }

    private static OptionalLong due(int budgetMillis) {
        if (budgetMillis < 0) {
            throw new InvalidInputException("time_budget_ms", "may not be negative");
        }
        return budgetMillis == 0
                ? OptionalLong.empty()
                : OptionalLong.of(System.nanoTime() + budgetMillis * 1_000_000L);
    }

    private CompiledContract contract(GradeRequest request, Optional<CompiledContract> found) {
        String name = request.getContractName();
        if (request.hasContract() == (!name.isEmpty() || found.isPresent())) {
            throw new InvalidInputException(
                    "contract",
                    name.isEmpty()
                            ? "is required, or else contract_name"
                            : "cannot be given together with contract_name");
        }
        if (!name.isEmpty() && found.isEmpty()) {
            throw new InvalidInputException("contract_name", library.unknown(name));
        }
        Task supplied = Task.of(request.getTaskPrompt(), request.getTaskMessagesList(), request.getReferenceAnswer());
        return Fields.one(
                "contract",
                () -> found.orElseGet(() -> CompiledContract.of(request.getContract()))
                        .filled(supplied));
    }

    private Map<String, Policy> policiesOf(GradeRequest request, CompiledContract contract, List<String> families) {
        if (!policyName(request).equals(Policy.DEFAULT)) {
            policy("policy", request.getPolicy());
        }
        Map<String, Policy> resolved = new HashMap<>(2);
        for (int i = 0; i < contract.criteria().size(); i++) {
            if (contract.criteria().get(i) instanceof CompiledCriterion.Judged judged
                    && !resolved.containsKey(judged.policy())) {
                Policy policy = judged.policy().isEmpty()
                        ? policy("policy", policyName(request))
                        : policy("contract.criteria[" + i + "].policy", judged.policy());
                resolved.put(judged.policy(), policy.without(families));
            }
        }
        return resolved;
    }

    private Policy policy(String field, String name) {
        Policy policy = policies.get(name);
        if (policy == null) {
            String hint = policies.isEmpty() ? "; judges need a configuration, given with --config" : "";
            throw new InvalidInputException(field, UnknownNames.unknown("policy", name, policies.keySet()) + hint);
        }
        return policy;
    }

    private static String policyName(GradeRequest request) {
        return request.getPolicy().isEmpty() ? Policy.DEFAULT : request.getPolicy();
    }
}
