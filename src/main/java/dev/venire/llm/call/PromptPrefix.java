package dev.venire.llm.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import dev.venire.rubric.contract.ReferenceMaterial;
import dev.venire.support.concurrent.Finally;
import dev.venire.support.input.Unicode;
import io.smallrye.mutiny.Uni;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The start of a prompt, which all the calls of one grade share: the instructions, the task and the submission. It can
 * be large, so it is hashed once and encoded once for each dialect.
 */
public final class PromptPrefix {
    /** A part of the user message. */
    public sealed interface Part {}

    /** A part that is plain text. */
    public record TextPart(String text) implements Part {}

    /** A part that is an image or a PDF. */
    public record FilePart(ReferenceMaterial.Attachment attachment) implements Part {}

    /** Encoding a whole text at once takes three bytes for each character before the result is trimmed. */
    private static final int SLICE_LENGTH = 64 * 1024;

    private final String instructions;
    private final List<Part> task;
    private final String submission;
    private final boolean reused;
    private final HashCode digest;
    private final int estimatedTokens;
    private final Map<Object, byte[]> encodings = new ConcurrentHashMap<>(2);
    private final Map<Object, CompletableFuture<Boolean>> firstCalls = new ConcurrentHashMap<>(2);

    /**
     * Creates a prefix, and computes its hash and its token estimate.
     *
     * @param instructions the system message
     * @param task the start of the user message, which is also the same for all rollouts of one prompt
     * @param reused whether a judge may be asked more than one question with this prefix
     */
    public PromptPrefix(String instructions, List<Part> task, String submission, boolean reused) {
        this.instructions = instructions;
        this.task = List.copyOf(task);
        this.submission = submission;
        this.reused = reused;
        Hasher hasher = Hashing.sha256().newHasher();
        int tokens = hashText(hasher, instructions);
        for (Part part : task) {
            if (part instanceof TextPart text) {
                tokens += hashText(hasher, text.text());
            } else if (part instanceof FilePart file) {
                ByteString data = file.attachment().data();
                hasher.putInt(-data.size()).putBytes(data.asReadOnlyByteBuffer());
                tokens += TokenEstimates.PER_ATTACHMENT;
            }
        }
        this.estimatedTokens = tokens + hashText(hasher, submission);
        this.digest = hasher.hash();
    }

    /** A prefix with the same instructions and task. */
    public PromptPrefix withSubmission(String otherSubmission) {
        return new PromptPrefix(instructions, task, otherSubmission, false);
    }

    public HashCode digest() {
        return digest;
    }

    public int estimatedTokens() {
        return estimatedTokens;
    }

    /** The user message up to the question, without its files. */
    public String text() {
        return task.stream()
                .map(part -> part instanceof TextPart text ? text.text() : "")
                .collect(Collectors.joining("", "", submission));
    }

    public String instructions() {
        return instructions;
    }

    public List<Part> task() {
        return task;
    }

    public String submission() {
        return submission;
    }

    public boolean hasFiles() {
        // The task is split into parts only at files, and a file always follows the text that names it.
        return task.size() > 1;
    }

    public boolean isReused() {
        return reused;
    }

    /** Returns a piece of a request body that several calls with this prefix send. It is encoded once per key. */
    public <K> byte[] encoded(K key, Function<K, byte[]> encoder) {
        byte[] cached = encodings.get(key);
        return cached != null ? cached : encodings.computeIfAbsent(key, unused -> encoder.apply(key));
    }

    /**
     * Runs a client's first call with this prefix alone, and starts its other calls when that one has ended, so that
     * they can read the prefix from the provider's cache.
     *
     * @param client identifies the model client. It is used only as a map key.
     */
    public <T> Uni<T> afterFirstCall(Object client, Uni<T> call) {
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<Boolean> finished = new CompletableFuture<>();
            CompletableFuture<Boolean> first = firstCalls.putIfAbsent(client, finished);
            return first == null
                    ? Finally.run(() -> call, () -> finished.complete(true))
                    : Uni.createFrom().completionStage(first.copy()).replaceWith(call);
        });
    }

    private static int hashText(Hasher hasher, String text) {
        List<byte[]> slices = new ArrayList<>(1);
        Unicode.slices(text, SLICE_LENGTH).forEach(slice -> slices.add(slice.getBytes(UTF_8)));
        int length = slices.stream().mapToInt(slice -> slice.length).sum();
        hasher.putInt(length);
        slices.forEach(hasher::putBytes);
        return TokenEstimates.estimate(length);
    }
}
