package dev.venire.llm.errors;

import dev.venire.llm.call.FaultDetail;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads from an error's message whether a smaller limit on output tokens would let the call through. Many servers
 * reject a call whose prompt and output limit together exceed the context, even though the prompt fits.
 */
final class OverflowReader {
    /** The most output tokens that the model takes with any prompt. */
    private static final Pattern OUTPUT_CEILING = numberIn(
            "supports at most # (?:completion|output) tokens", // OpenAI, SGLang
            "tokens=\\d+ cannot be greater than [a-z_=]{1,60}#", // vLLM
            "max_tokens: \\d+ > #", // Anthropic
            "max_(?:completion_|new_)?tokens`?(?: for \\S{1,100})? must be (?:less than or equal to|<=) `?#", // Groq
            "range of max_tokens (?:is|should be) \\[1, #", // DeepSeek, Alibaba
            "maximum output tokens \\(#"); // Ollama

    private static final Pattern LIMIT = numberIn(
            "context length (?:is only|is|of) #", // OpenAI, vLLM, SGLang, OpenRouter
            "context length \\(# tokens", // SGLang
            "`max_new_tokens` must be <= #", // Together, Text Generation Inference
            "context limit: \\d+ \\+ \\d+ > #", // Anthropic
            "token limit: #", // Moonshot
            "\\): limit #"); // the tokens per minute of Groq and OpenAI

    /** The limit in errors that are about the prompt alone, whatever the limit on output tokens is. */
    private static final Pattern PROMPT_LIMIT = numberIn(
            "tokens > # maximum", // Anthropic
            "tokens allowed \\(?#", // Gemini
            "must have less than # tokens", // Text Generation Inference
            "range of input length should be \\[1, ?#", // Alibaba
            "(?:context (?:length|size|window|limit)|maximum (?:model|prompt|input|allowed) length|configured limit)"
                    + "(?: is| of)?(?: only)?[ :=(]{1,3}#");

    private static final Pattern PROMPT_TOKENS = numberIn(
            "# (?:tokens )?in (?:the messages|your prompt)", // OpenAI, vLLM
            "(?:request has|prompt contains|you passed) # input tokens", // vLLM
            "messages resulted in #", // OpenAI
            "# tokens from the input", // SGLang
            "input(?: length)? \\(# tokens", // SGLang
            "given: # `inputs`", // Together, Text Generation Inference
            "context limit: # \\+"); // Anthropic

    private static final Pattern TOTAL_TOKENS = numberIn(
            "requested (?:about |a total of )?# tokens", // OpenRouter
            "[,(] ?requested:? #"); // Groq, OpenAI, Moonshot

    private static final Pattern COUNTS_OUTPUT =
            Pattern.compile("completion|(?<!without any )output|max_(?:new_)?tokens");

    private OverflowReader() {}

    /** Reads the message, in lower case, of an error that says that the call is too long. */
    static Optional<FaultDetail> ofTooLong(String message) {
        Optional<Integer> limit = find(LIMIT, message);
        Optional<Integer> prompt = find(PROMPT_TOKENS, message);
        Optional<Integer> total = find(TOTAL_TOKENS, message);
        if (limit.isPresent() && prompt.isPresent()) {
            return Optional.of(new FaultDetail.RoomForOutput(limit.get() - prompt.get()));
        } else if (limit.isPresent() && total.isPresent()) {
            return Optional.of(new FaultDetail.ExcessTokens(total.get() - limit.get()));
        }
        return ofBadCall(message)
                .or(() -> COUNTS_OUTPUT.matcher(message).find()
                        ? Optional.of(new FaultDetail.UnknownExcess())
                        : Optional.empty());
    }

    /** Reads the message, in lower case, of an error that rejects a parameter. */
    static Optional<FaultDetail> ofBadCall(String message) {
        return find(OUTPUT_CEILING, message).map(FaultDetail.RoomForOutput::new);
    }

    /** Reads the size of the context from the message, in lower case, of an error that says that it was exceeded. */
    static Optional<Integer> contextTokens(String message) {
        return find(LIMIT, message).or(() -> find(PROMPT_LIMIT, message));
    }

    /** Compiles wordings in which # stands for the number to read. */
    private static Pattern numberIn(String... wordings) {
        return Pattern.compile(String.join("|", wordings).replace("#", "\\b(\\d{1,3}(?:,\\d{3}){1,2}|\\d{1,9})\\b"));
    }

    private static Optional<Integer> find(Pattern wordings, String message) {
        Matcher match = wordings.matcher(message);
        boolean found = match.find();
        for (int group = 1; found && group <= match.groupCount(); group++) {
            if (match.group(group) != null) {
                return Optional.of(Integer.parseInt(match.group(group).replace(",", "")));
            }
        }
        return Optional.empty();
    }
}
