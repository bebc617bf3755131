package dev.venire.llm.resend;

import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.ModelCall;
import dev.venire.llm.call.Outcome;
import dev.venire.llm.call.PromptPrefix;
import dev.venire.llm.call.RequestFeature;
import dev.venire.llm.call.RequestForm;
import io.smallrye.mutiny.Uni;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Finds the form of request that one judge's provider takes, by dropping each feature that it rejects. A form only ever
 * loses features, so a call is sent again at most once for each. It is used only on the provider's event loop.
 *
 * <p>An error may quote the prompt, and graded text must not change how a judge is asked. So an error is believed only
 * if the provider has not yet answered in this form, and the prompt does not mention the feature. Otherwise a probe,
 * which holds none of the user's text, has to get the same error.
 */
public final class FormNegotiator {
    private static final String PROBE_INSTRUCTIONS = "Reply in JSON.";
    private static final String PROBE_QUESTION = "This is a test of the connection. Keep the reply short.";

    private final Function<ModelCall, byte[][]> encoder;
    private final int probeOutputTokens;
    private final UnhonouredSettingsLog log;
    private RequestForm form = RequestForm.AS_CONFIGURED;
    private boolean answeredInThisForm;

    public FormNegotiator(Function<ModelCall, byte[][]> encoder, int probeOutputTokens, UnhonouredSettingsLog log) {
        this.encoder = encoder;
        this.probeOutputTokens = probeOutputTokens;
        this.log = log;
    }

    public RequestForm form() {
        return form;
    }

    /** Whether the form has changed since the call was given one. */
    public boolean isOutdated(ModelCall call) {
        return !call.form().equals(form);
    }

    public void recordReply(ModelCall call, Outcome.Reply reply) {
        if (!answeredInThisForm && !isOutdated(call)) {
            answeredInThisForm = true;
            log.reportDropped(form);
        }
        log.checkReasoning(reply);
    }

    /**
     * Learns from a rejection, and tells whether the call is worth sending again, in what is now the form.
     *
     * @param sendProbe makes a call through the judge's client, which brings its rejections back here
     */
    public Uni<Boolean> adapt(
            ModelCall call, FaultDetail.Unsupported rejection, Function<ModelCall, Uni<Outcome>> sendProbe) {
        Optional<RequestFeature> rejected = isOutdated(call) ? Optional.empty() : firstInUse(call, rejection);
        if (rejected.isPresent() && !isBelieved(call, rejected.get())) {
            return sendProbe.apply(probeFor(call)).map(unused -> isOutdated(call));
        }
        rejected.ifPresent(feature -> {
            form = form.without(feature);
            answeredInThisForm = false;
        });
        return Uni.createFrom().item(isOutdated(call));
    }

    /** A feature is in use if dropping it changes the request, which depends on the API and on {@code extra-body}. */
    private Optional<RequestFeature> firstInUse(ModelCall call, FaultDetail.Unsupported rejection) {
        byte[][] sent = encoder.apply(call);
        return rejection.features().stream()
                .filter(feature -> !Arrays.deepEquals(sent, encoder.apply(call.withForm(form.without(feature)))))
                .findFirst();
    }

    private boolean isBelieved(ModelCall call, RequestFeature feature) {
        return call.question().equals(PROBE_QUESTION) || !(answeredInThisForm || isMentioned(feature, call));
    }

    private static boolean isMentioned(RequestFeature feature, ModelCall call) {
        return feature.isMentionedIn(call.question())
                || feature.isMentionedIn(call.prefix().submission())
                || call.prefix().task().stream()
                        .anyMatch(part ->
                                part instanceof PromptPrefix.TextPart text && feature.isMentionedIn(text.text()));
    }

    private ModelCall probeFor(ModelCall call) {
        // The probe has a task, because a cache mark goes after that.
        PromptPrefix prefix =
                new PromptPrefix(PROBE_INSTRUCTIONS, List.of(new PromptPrefix.TextPart("Hello. ")), "Hello. ", false);
        return new ModelCall(
                prefix, PROBE_QUESTION, call.schema(), probeOutputTokens, call.priority(), call.retryAllowed());
    }
}
