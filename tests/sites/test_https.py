"""Certificates and host names are verified."""

import ssl
import subprocess
import unittest

from service_rig import Services, ServiceTest


class Echo:
    def post(self, request):
        return 200, {"value": len(request.body) > 100_000}


class Https(ServiceTest):
    def call(self, host, certified, trusted=True):
        """Calls the site twice with a large body, and gives the first line that `troth eval` prints."""
        key, certificate = self.folder / "key.pem", self.folder / "site.pem"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=site",
                        "-addext", f"subjectAltName={certified}", "-keyout", key, "-out", certificate],
                       check=True, capture_output=True)
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(certificate, key)
        self.names = []
        context.sni_callback = lambda connection, name, context: self.names.append(name)
        services = Services({"echo": Echo()})
        services.socket = context.wrap_socket(services.socket, server_side=True)
        self.serve(services)
        toml = f'[sites.S]\nurl = "https://{host}:{services.server_port}/echo"\nretry_for = "0s"\n'
        self.write("troth.toml", toml + ('ca_file = "site.pem"' if trusted else ""))
        self.write("main.orc", f'site S\nS(1) >> S("{"x" * 200_000}")')
        return self.spawn("eval", "main.orc").stdout.readline()

    def test_a_trusted_name_is_called_over_one_connection(self):
        self.assertEqual(self.call("localhost", "DNS:localhost"), "true\n")
        self.assertEqual(self.names, ["localhost"])

    def test_a_trusted_address_is_called_without_sni(self):
        self.assertEqual(self.call("127.0.0.1", "IP:127.0.0.1"), "true\n")
        self.assertEqual(self.names, [None])

    def test_another_name_is_refused(self):
        self.assertIn("hostname mismatch", self.call("localhost", "DNS:other.example"))

    def test_another_address_is_refused(self):
        self.assertIn("IP address mismatch", self.call("127.0.0.1", "DNS:localhost"))

    def test_an_unknown_authority_is_refused(self):
        self.assertIn("not trusted: self-signed", self.call("localhost", "DNS:localhost", trusted=False))


if __name__ == "__main__":
    unittest.main()
