"""A web app for one user at a time that signs in through Authlib, and answers with its tokens."""
import json
import os
from http.server import BaseHTTPRequestHandler, HTTPServer

import requests
from authlib.common.security import generate_token
from authlib.integrations.requests_client import OAuth2Session
from authlib.jose import JsonWebKey, jwt
from authlib.oidc.core import CodeIDToken

issuer, client_id, port = os.environ["ISSUER"], os.environ["CLIENT_ID"], int(os.environ["PORT"])
metadata = requests.get(f"{issuer}/.well-known/openid-configuration").json()
keys = JsonWebKey.import_key_set(requests.get(metadata["jwks_uri"]).json())
state, nonce, verifier = generate_token(), generate_token(), generate_token(48)
client = OAuth2Session(
    client_id,
    os.environ["CLIENT_SECRET"],
    scope="openid profile email",
    redirect_uri=f"http://localhost:{port}/callback",
    code_challenge_method="S256",
)


class App(BaseHTTPRequestHandler):
    def do_GET(self):
        if self.path == "/login":
            url, _ = client.create_authorization_url(metadata["authorization_endpoint"], state=state, nonce=nonce, code_verifier=verifier)
            self.send_response(302)
            self.send_header("Location", url)
            self.end_headers()
            return

        if self.path == "/refresh":
            tokens = client.refresh_token(metadata["token_endpoint"])
        else:
            tokens = client.fetch_token(metadata["token_endpoint"], authorization_response=self.path, state=state, code_verifier=verifier)
            jwt.decode(
                tokens["id_token"],
                keys,
                claims_cls=CodeIDToken,
                claims_options={"iss": {"value": issuer}, "aud": {"value": client_id}},
                claims_params={"nonce": nonce, "client_id": client_id},
            ).validate(leeway=5)

        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(tokens).encode())


server = HTTPServer(("127.0.0.1", port), App)
print("listening", flush=True)
server.serve_forever()
