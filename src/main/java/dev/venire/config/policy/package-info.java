/** The settings of juries and policies: which judges are asked, how often, and how their votes are aggregated. */
@NullMarked
package dev.venire.config.policy;

import org.jspecify.annotations.NullMarked;
