package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"
)

const sca = "urn:openbanking:psd2:sca"

type tokens struct {
	Access string `json:"access_token"`
	ID     string `json:"id_token"`
}

func (t *tpp) register() error {
	request, err := t.signJWT(object{
		"iss":                             t.config.SoftwareID,
		"aud":                             t.config.Bank.OrganisationID,
		"software_statement":              t.ssa,
		"redirect_uris":                   t.config.RedirectURIs[:1],
		"grant_types":                     []string{"client_credentials", "authorization_code"},
		"application_type":                "web",
		"token_endpoint_auth_method":      "private_key_jwt",
		"token_endpoint_auth_signing_alg": "PS256",
		"id_token_signed_response_alg":    "PS256",
		"request_object_signing_alg":      "PS256",
	})
	if err != nil {
		return err
	}
	var client struct {
		ID string `json:"client_id"`
	}
	err = t.exchange(t.discovery.Registration, map[string]string{"content-type": "application/jwt"}, []byte(request), &client)
	t.clientID = client.ID
	return err
}

func (t *tpp) grant(form url.Values) (tokens, error) {
	var granted tokens
	assertion, err := t.signJWT(object{"iss": t.clientID, "sub": t.clientID, "aud": t.discovery.Issuer})
	if err != nil {
		return granted, err
	}
	form.Set("client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer")
	form.Set("client_assertion", assertion)
	headers := map[string]string{"content-type": "application/x-www-form-urlencoded"}
	err = t.exchange(t.discovery.Token, headers, []byte(form.Encode()), &granted)
	return granted, err
}

func (t *tpp) clientToken(scope string) (string, error) {
	granted, err := t.grant(url.Values{"grant_type": {"client_credentials"}, "scope": {scope}})
	return granted.Access, err
}

func (t *tpp) customerToken(consentID, scope string) (string, error) {
	state, nonce, redirectURI := rand.Text(), rand.Text(), t.config.RedirectURIs[0]
	request, err := t.signJWT(object{
		"iss":           t.clientID,
		"aud":           t.discovery.Issuer,
		"nbf":           time.Now().Unix(),
		"client_id":     t.clientID,
		"response_type": "code id_token",
		"scope":         "openid " + scope,
		"redirect_uri":  redirectURI,
		"state":         state,
		"nonce":         nonce,
		"claims": object{"id_token": object{
			"openbanking_intent_id": object{"value": consentID, "essential": true},
			"acr":                   object{"value": sca, "essential": true},
		}},
	})
	if err != nil {
		return "", err
	}
	query := url.Values{"client_id": {t.clientID}, "response_type": {"code id_token"}, "scope": {"openid " + scope}, "request": {request}}
	answer, err := t.playCustomer(t.discovery.Authorization + "?" + query.Encode())
	if err != nil {
		return "", err
	}
	if answer.Get("state") != state {
		return "", errors.New("the response has another state")
	}
	code := answer.Get("code")
	if code == "" {
		return "", fmt.Errorf("the bank refused: %s", answer.Get("error_description"))
	}

	expected := map[string]string{"nonce": nonce, "openbanking_intent_id": consentID, "acr": sca}
	subject, err := t.checkIDToken(answer.Get("id_token"), expected, map[string]string{"c_hash": halfHash(code), "s_hash": halfHash(state)})
	if err != nil {
		return "", err
	}
	granted, err := t.grant(url.Values{"grant_type": {"authorization_code"}, "code": {code}, "redirect_uri": {redirectURI}})
	if err != nil {
		return "", err
	}
	_, err = t.checkIDToken(granted.ID, expected, map[string]string{"sub": subject})
	return granted.Access, err
}

// playCustomer stands in for a browser. A real TPP sends the customer to the URL, and waits at its redirect URI.
func (t *tpp) playCustomer(authorizeURL string) (url.Values, error) {
	control := cmp.Or(os.Getenv("SANDBANK_URL"), "http://localhost:9446")
	body := object{"url": authorizeURL, "customer": "personal"}
	var played struct{ RedirectURL string }
	if err := t.post(control+"/control/v1/authorisations", os.Getenv("SANDBANK_CONTROL_TOKEN"), body, &played); err != nil {
		return nil, err
	}
	_, fragment, _ := strings.Cut(played.RedirectURL, "#")
	return url.ParseQuery(fragment)
}
