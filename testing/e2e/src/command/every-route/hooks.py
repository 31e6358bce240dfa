"""Leads Schemathesis past the gateway's 401s and 404s, by the plan that schemathesis.ts writes."""

import atexit
import base64
import json
import random
from collections import Counter, defaultdict
from pathlib import Path

import schemathesis

PLAN = json.loads(Path("plan.json").read_text(encoding="utf-8"))
for samples in PLAN["samples"].values():
    for sample in samples:
        if "base64" in sample:
            sample["body"] = base64.b64decode(sample["base64"])
# How much of a request is left as it was generated. The rest comes from a valid sample.
GENERATED_SHARES = [0.15, 0.15, 0.3, 0.5, 1]
UNKNOWN_ID_SHARE = 0.1
KEYED_SHARE = 0.3

calls = Counter()
replies = defaultdict(Counter)
atexit.register(lambda: Path("replies.json").write_text(json.dumps(replies)))


def id_of(operation):
    return operation.definition.raw["operationId"]


@schemathesis.hook
def before_load_schema(context, document):
    """Takes away the two ways in which any reply would conform."""
    for operations in document["paths"].values():
        for operation in operations.values():
            operation["responses"].pop("default", None)
    for schema in document.get("components", {}).get("schemas", {}).values():
        schema.setdefault("additionalProperties", False)


def blend(valid, generated, share, dice):
    """The valid value with about that share of its parts taken from the generated one."""
    if isinstance(valid, dict) and isinstance(generated, dict):
        blended = dict(valid)
        for name, value in generated.items():
            if name in valid:
                blended[name] = blend(valid[name], value, share, dice)
            elif dice.random() < max(share, 0.5):
                blended[name] = value
        return blended
    if valid and generated and isinstance(valid, list) and isinstance(generated, list):
        return [blend(valid[0], generated[0], share, dice), *valid[1:]]
    return generated if dice.random() < share else valid


def without_waiting(value):
    """Zero in place of any number of seconds for which a long poll might be held."""
    if isinstance(value, list):
        return [without_waiting(item) for item in value]
    return 0 if str(value).isascii() and str(value).isdigit() and int(value) < 3600 else value


def follow(sample, case):
    case.path_parameters = sample.get("path", case.path_parameters)
    case.query = dict(sample.get("query", {}))
    case.headers.clear()
    if "body" in sample:
        case.body = sample["body"]
        case.media_type = case.operation.body[0].media_type


def lean_towards(sample, case, dice):
    # Schemathesis also takes ids from replies, and may come upon that of the key which it uses.
    is_protected = any(value in PLAN["protectedIds"] for value in case.path_parameters.values())
    if is_protected or dice.random() >= UNKNOWN_ID_SHARE:
        case.path_parameters = sample.get("path", case.path_parameters)
    share = dice.choice(GENERATED_SHARES)
    if share < 1:
        case.query = blend(sample.get("query", {}), case.query or {}, share, dice)
        if "body" in sample and case.media_type:
            case.body = blend(sample["body"], case.body, share, dice)
    # Generated idempotency keys are so alike that most requests would end at a 409.
    if dice.random() >= KEYED_SHARE:
        case.headers.pop("Idempotency-Key", None)
        if isinstance(case.body, dict):
            case.body = {name: value for name, value in case.body.items() if name != "idempotency_key"}
    if case.query and "wait" in case.query:
        case.query["wait"] = without_waiting(case.query["wait"])


@schemathesis.hook
def before_call(context, case, kwargs):
    name = id_of(case.operation)
    samples = PLAN["samples"].get(name, [{}])
    dice = random.Random(f"{PLAN['seed']} {name} {calls[name]}")
    is_own_method = case.method.upper() == case.operation.method.upper()
    # An operation's first call is a sample as it stands, so that its success is checked too.
    if calls[name] == 0 and is_own_method:
        sample = samples[0]
        follow(sample, case)
    else:
        sample = dice.choice(samples)
        lean_towards(sample, case, dice)
    calls[name] += is_own_method

    schemes = [scheme for one in case.operation.definition.raw.get("security", []) for scheme in one]
    token = sample.get("token", PLAN["adminToken"] if "admin" in schemes else PLAN["key"])
    if schemes and token:
        case.headers["Authorization"] = f"Bearer {token}"
    case.headers.update(sample.get("headers", {}))


@schemathesis.hook
def after_call(context, case, response):
    replies[id_of(case.operation)][response.status_code] += 1


@schemathesis.check
def error_code_conformance(context, response, case):
    """The document lists, for each status, the codes that it comes with."""
    documented = case.operation.definition.raw["responses"].get(str(response.status_code), {})
    codes = documented.get("description", "")
    if "`" not in codes or case.method.upper() != case.operation.method.upper():
        return
    try:
        code = response.json()["error"]["code"]
    except (ValueError, KeyError, TypeError):
        # The other checks judge a body of another shape.
        return
    assert f"`{code}`" in codes, f"Undocumented error code {code}; documented: {codes}"
