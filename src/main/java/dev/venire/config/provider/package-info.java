/** The settings of providers and judges: APIs, models, prices, rate limits and the spending cap. */
@NullMarked
package dev.venire.config.provider;

import org.jspecify.annotations.NullMarked;
