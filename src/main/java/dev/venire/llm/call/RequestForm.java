package dev.venire.llm.call;

import com.google.common.collect.ImmutableSet;
import java.util.Set;

/**
 * How a judge's requests are written: as its settings say, but without the features that its provider has rejected.
 *
 * @param dropped the rejected features
 */
public record RequestForm(Set<RequestFeature> dropped) {
    public static final RequestForm AS_CONFIGURED = new RequestForm(ImmutableSet.of());

    public boolean allows(RequestFeature feature) {
        return !dropped.contains(feature);
    }

    public RequestForm without(RequestFeature feature) {
        return new RequestForm(ImmutableSet.<RequestFeature>builder()
                .addAll(dropped)
                .add(feature)
                .build());
    }
}
