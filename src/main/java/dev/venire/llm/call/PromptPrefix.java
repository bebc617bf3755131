package dev.venire.llm.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import com.google.protobuf.ByteString;
import dev.venire.llm.client.ModelClient;
import dev.venire.rubric.contract.ReferenceMaterial;
import io.smallrye.mutiny.Uni;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** The part of a prompt that all the calls of one grade share. It is hashed once, and encoded once for each dialect. */
public final class PromptPrefix {
    /** A piece of the user's message. */
    public sealed interface Part {}

    /** Text. */
    public record Text(String text) implements Part {}

    /** An image or a PDF. */
    public record File(ReferenceMaterial.Attachment attachment) implements Part {}

    private final String instructions;
    private final List<Part> task;
    private final String submission;
    private final boolean reused;
    private final HashCode digest;
    private final int estimatedTokens;
    private final Map<Object, byte[]> encodings = new ConcurrentHashMap<>(2);
    private final Map<ModelClient, CompletableFuture<Boolean>> firstCalls = new ConcurrentHashMap<>(2);

    /**
     * Hashes a prefix.
     *
     * @param task what the rollouts of one prompt share as well
     * @param reused whether a judge may be asked more than one question after it
     */
    public PromptPrefix(String instructions, List<Part> task, String submission, boolean reused) {
        this.instructions = instructions;
        this.task = List.copyOf(task);
        this.submission = submission;
        this.reused = reused;
        Hasher hasher = Hashing.sha256().newHasher();
        int tokens = hashText(hasher, instructions);
        for (Part part : task) {
            if (part instanceof Text text) {
                tokens += hashText(hasher, text.text());
            } else if (part instanceof File file) {
                ByteString data = file.attachment().data();
                hasher.putInt(-data.size()).putBytes(data.asReadOnlyByteBuffer());
                tokens += TokenEstimates.PER_ATTACHMENT;
            }
        }
        this.estimatedTokens = tokens + hashText(hasher, submission);
        this.digest = hasher.hash();
    }

    public HashCode digest() {
        return digest;
    }

    public int estimatedTokens() {
        return estimatedTokens;
    }

    /** The user's message so far, without its files. */
    public String text() {
        return task.stream()
                .map(part -> part instanceof Text text ? text.text() : "")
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
        // A file always follows the text that names it.
        return task.size() > 1;
    }

    public boolean isReused() {
        return reused;
    }

    /** A piece of a request that several calls with this prefix send, made on first use. */
    public <K> byte[] encoded(K piece, Function<K, byte[]> encoder) {
        byte[] known = encodings.get(piece);
        return known != null ? known : encodings.computeIfAbsent(piece, unused -> encoder.apply(piece));
    }

    /** Runs a model's first call with this prefix alone, and its other calls once that one has ended. */
    public <T> Uni<T> afterFirstCall(ModelClient model, Uni<T> call) {
        return Uni.createFrom().deferred(() -> {
            CompletableFuture<Boolean> own = new CompletableFuture<>();
            CompletableFuture<Boolean> first = firstCalls.putIfAbsent(model, own);
            return first == null
                    ? call.onTermination().invoke(() -> own.complete(true))
                    : Uni.createFrom().completionStage(first.copy()).replaceWith(call);
        });
    }

    private static int hashText(Hasher hasher, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        hasher.putInt(bytes.length).putBytes(bytes);
        return TokenEstimates.estimate(bytes.length);
    }
}
