package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.gearsloth.task.internal.input.BadInputException;

/** Signs requests as the Standard Webhooks specification has it. */
public final class WebhookSecret {
    private static final String PREFIX = "whsec_";
    private static final String ALGORITHM = "HmacSHA256";

    private final SecretKeySpec key;

    /** Takes base64, with or without {@code whsec_} in front. Anything else throws {@link BadInputException}. */
    public WebhookSecret(String text) {
        String secret = text.strip();
        try {
            // The base64 command breaks long lines.
            String encoded = secret.substring(secret.startsWith(PREFIX) ? PREFIX.length() : 0)
                    .replaceAll("[\r\n]", "");
            key = new SecretKeySpec(Base64.getDecoder().decode(encoded), ALGORITHM);
        } catch (IllegalArgumentException quotesTheSecret) {
            throw new BadInputException("the secret must be " + PREFIX + " and then base64; make one with: echo \""
                    + PREFIX + "$(openssl rand -base64 32)\"");
        }
    }

    /** Gives the value of the header {@code webhook-signature}. */
    String sign(String id, String timestamp, byte[] body) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            mac.update((id + "." + timestamp + ".").getBytes(UTF_8));
            return "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("Every Java has " + ALGORITHM, e);
        }
    }
}
