<?php
// Plain OAuth in the EZLogin style: the /oauth/... paths, curl and a PHP session. No library, no ID token.
declare(strict_types=1);

$path = parse_url($_SERVER['REQUEST_URI'], PHP_URL_PATH);
if ($path === '/style.css') {
    return false;
}

$issuer = getenv('SSO_ISSUER');
$home = getenv('APP_URL');
$client = ['client_id' => getenv('CLIENT_ID'), 'client_secret' => getenv('CLIENT_SECRET')];
session_start(['name' => 'members_session', 'cookie_httponly' => true, 'cookie_samesite' => 'Lax', 'use_strict_mode' => true]);

/** Posts a form to the service. Gives null for a refusal, and stops for an outage, which must not look like a sign-out. */
function post(string $url, array $fields): ?array
{
    $curl = curl_init($url);
    curl_setopt_array($curl, [CURLOPT_POSTFIELDS => http_build_query($fields), CURLOPT_RETURNTRANSFER => true, CURLOPT_TIMEOUT => 30]);
    $body = curl_exec($curl);
    $status = curl_getinfo($curl, CURLINFO_RESPONSE_CODE);
    if (!in_array($status, [200, 400, 401, 403], true)) {
        http_response_code(503);
        exit('The sign-in service is not answering. Try again in a moment.');
    }
    return $status === 200 ? json_decode($body, true) : null;
}

function redirect(string $url, array $query = []): never
{
    header('Location: ' . $url . ($query ? '?' . http_build_query($query) : ''), true, 303);
    exit;
}

if ($path === '/login') {
    $_SESSION['state'] = bin2hex(random_bytes(16));
    redirect("$issuer/oauth/authorize", [
        'response_type' => 'code',
        'client_id' => $client['client_id'],
        'redirect_uri' => "$home/callback",
        'state' => $_SESSION['state'],
        'provider' => $_GET['provider'] ?? null, // /login?provider=google skips the service's own page.
    ]);
}

if ($path === '/callback') {
    $ours = isset($_SESSION['state'], $_GET['code']) && $_SESSION['state'] === ($_GET['state'] ?? null);
    unset($_SESSION['state']);
    $grant = ['grant_type' => 'authorization_code', 'code' => $_GET['code'] ?? '', 'redirect_uri' => "$home/callback"];
    $tokens = $ours ? post("$issuer/oauth/token", $client + $grant) : null;
    if (!$tokens) {
        redirect('/', ['failed' => 1]);
    }
    session_regenerate_id(true);
    $_SESSION['tokens'] = $tokens;
    redirect('/');
}

if ($path === '/logout' && $_SERVER['REQUEST_METHOD'] === 'POST') {
    session_destroy();
    redirect("$issuer/logout", ['client_id' => $client['client_id'], 'post_logout_redirect_uri' => "$home/"]);
}

// Asking on every page means that a logout or a revocation elsewhere shows here at once.
$userinfo = fn () => isset($_SESSION['tokens']) ? post("$issuer/oauth/userinfo", ['access_token' => $_SESSION['tokens']['access_token']]) : null;
$user = $userinfo();
if (!$user && isset($_SESSION['tokens'])) {
    // PHP locks the session, so two requests never spend the same refresh token.
    $grant = ['grant_type' => 'refresh_token', 'refresh_token' => $_SESSION['tokens']['refresh_token']];
    $_SESSION['tokens'] = post("$issuer/oauth/token", $client + $grant);
    $user = $userinfo();
}
?>
<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Members</title>
<link rel="stylesheet" href="/style.css">
<main>
    <h1>Members</h1>
    <small>PHP, by plain OAuth</small>
    <?php if ($user): ?>
        <p>Signed in as <strong><?= htmlspecialchars($user['email'] ?? $user['sub']) ?></strong></p>
        <dl>
            <?php foreach (['name' => 'Name', 'role' => 'Role', 'sub' => 'Id'] as $claim => $label): ?>
                <dt><?= $label ?></dt><dd><?= htmlspecialchars($user[$claim] ?? '') ?></dd>
            <?php endforeach ?>
        </dl>
        <nav><form method="post" action="/logout"><button class="quiet">Sign out</button></form></nav>
    <?php else: ?>
        <?php if (isset($_GET['failed'])): ?><p role="alert">The sign-in did not finish.</p><?php endif ?>
        <nav><a class="button" href="/login">Sign in</a></nav>
    <?php endif ?>
</main>
